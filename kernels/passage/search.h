// Finds the first time within a stretch at which the margin fails.
//
// A stretch whose bounds clear the margin is passed. Any other is cut: at its largest pulse, else at a step
// of the curve, else in the middle. The margin is checked at the cut, the second part waits on a stack, and
// the first is taken in the same way. A life fails only where a margin was computed and failed, so loose
// bounds cost only time. Each lane has its own stack, and its own count of draws.
#pragma once

#include "kernels/passage/crossing.h"

namespace spall::kernel {

/// What a trace holds: the margin at each step, and a point for each cut or step forwards.
enum PassageChannel : u32 { kMarginChannel, kWorkChannel };

template <class Real, class Tally>
class PassageSearch {
 public:
  using Word = WordOf<Real>;
  using Mask = MaskOf<Real>;
  using Words = typename Paths<Real>::Words;

  Knot<Real> here;   ///< the life has stood until then
  Knot<Real> ahead;  ///< the end of the stretch in hand

  Mask failed = no_lanes<Real>();
  Word failure = 0U;          ///< the earliest tick that is known to fail
  Real failed_margin = 0.0F;  ///< the margin there
  /// The step of the first stretch that could be neither cleared nor cut; infinite if there was none.
  Real unsettled_step = infinity();
  /// Of those that were computed and did not fail. If the tally wants it, the search looks for the least.
  Real least_margin = kHuge;

  /// Stretches of `fine` ticks or fewer are short: see `settle`.
  SPALL_INLINE PassageSearch(const PathLaws& laws, float fine, const Paths<Real>& paths,
                             LifeMargin<Real>& margin, const Stream<Real>& stream, Tally& tally)
      : laws_(laws), paths_(paths), margin_(margin), stream_(stream), tally_(tally), fine_(fine) {}

  /// A fresh draw for the lanes of the mask.
  SPALL_INLINE const Word& next_draw(const Mask& mask) {
    tally_.trace(kWorkChannel, mask, Real(0.0F), Real(0.0F));
    draw_ = select(mask, draw_ + Paths<Real>::kDrawStride, draw_);
    return draw_;
  }

  /// Paths that are kept apart must not depend on which other cuts were made, so they draw by the cut's
  /// place.
  SPALL_INLINE Word draw_for_cut(const Word& tick, const Mask& mask) {
    return paths_.apart() ? tick << 1 : next_draw(mask);
  }

  /// Returns the lanes that fail at the knot, which lies before any failure that is known.
  SPALL_INLINE Mask check(const Knot<Real>& knot, const Pulse<Real>& pulse, const Mask& live) {
    return record(margin_.at(knot, pulse), knot.tick, live);
  }

  /// Takes the live lanes from `here` to `ahead`, unless they fail. Those that are `calm` are known not to.
  SPALL_INLINE void cross(const Mask& live, const Mask& calm) {
    Mask open = live && !calm;
    if (any(open)) open = open && !clears(open, 0.0F);
    pass(live && !open);
    if (any(open)) refine(open);
  }

  /// A long life has more places that need short stretches.
  SPALL_INLINE void allow_for_panel() { short_cuts_left_ = short_cuts_left_ + kShortCutsPerPanel; }

  SPALL_INLINE void assign(const Mask& mask, Knot<Real>& to, const Knot<Real>& from) const {
    to.tick = select(mask, from.tick, to.tick);
    to.time = select(mask, from.time, to.time);
    SPALL_NO_UNROLL
    for (u32 f = 0; f < laws_.fields; ++f) to.field[f] = select(mask, from.field[f], to.field[f]);
  }

 private:
  /// Halving needs kTickBits levels. The others allow for uneven cuts.
  static constexpr u32 kDepth = kTickBits + 6;
  /// Enough to follow a hundred jumps of the margin down to a tick.
  static constexpr float kShortCuts = 4096.0F;
  static constexpr float kShortCutsPerPanel = 32.0F;
  /// A Wiener process has no scale of time but its age, so a Crossing must be short beside that too.
  static constexpr float kShareOfAge = 1.0F / 2048;
  /// From a long stretch down to a tick, the bounds of a continuous margin narrow by more than this.
  static constexpr float kNarrowing = 64.0F;
  /// A time of failure that is kept is found to 2^-this of a step.
  static constexpr u32 kTimeBits = 10;
  /// The least margin is sought where the bounds reach below this share of the least so far,
  static constexpr float kNearLeast = 0.8F;
  /// and in stretches down to this share of the life.
  static constexpr float kShareForMargin = 1.0F / 16;

  SPALL_INLINE Mask record(const Real& margin, const Word& tick, const Mask& live) {
    const Mask fails = live && !(margin > 0.0F);
    failed = failed || fails;
    failure = select(fails, tick, failure);
    failed_margin = select(fails, margin, failed_margin);
    if (tally_.wants_margins())
      least_margin = select(live && !fails, min(least_margin, margin), least_margin);
    return fails;
  }

  /// A stretch of more than `long_ticks` is not passed while it may hold the least margin, if that is wanted.
  SPALL_INLINE Mask clears(const Mask& live, float long_ticks) {
    const Bounds<Real> bounds = margin_.over(here, ahead);
    width_ = select(live, bounds.upper - bounds.lower, width_);
    if (!tally_.wants_margins()) return bounds.positive();
    return bounds.positive() && (failed || bounds.lower > least_margin * kNearLeast ||
                                 ticks_between(here.tick, ahead.tick) <= long_ticks);
  }

  SPALL_INLINE void pass(const Mask& mask) {
    if constexpr (Tally::kTraces) {
      if (mask && tally_.wants_every_step()) trace_steps();
    }
    assign(mask, here, ahead);
  }

  /// Passes the stretch in hand and takes the next from the stack. Returns the lanes that had none.
  SPALL_SHARED Mask move_on(const Mask& mask) {
    pass(mask);
    const Mask more = mask && to_real(depth_) > 0.0F;
    if (!any(more)) return mask;
    depth_ = select(more, depth_ - 1U, depth_);
    const Word level = select(more, depth_, 0U);
    laws_.clock.set(ahead, select(more, to_bits(read_own(ticks_, level)), ahead.tick));
    SPALL_NO_UNROLL
    for (u32 f = 0; f < laws_.fields; ++f)
      ahead.field[f] = select(more, read_own(stack_[f], level), ahead.field[f]);
    return mask && !more;
  }

  /// For lanes whose stretch its bounds have not cleared.
  SPALL_SHARED void refine(Mask open) {
    depth_ = 0U;
    check(ahead, Pulse<Real>::none(), open);
    Mask in_doubt = open;
    while (!tally_.abandoned()) {
      open = open && !failure_is_placed();
      if (!any(open)) return;
      if (in_doubt = in_doubt && open; any(in_doubt)) open = open && !cut_or_settle(in_doubt);

      // A cut makes two stretches to test, so two rounds keep most lanes busy in both parts of the loop.
      Mask untested = open;
      for (u32 round = 0; round < 2 && any(untested); ++round) {
        const Mask cleared =
            untested && clears(untested, static_cast<float>(laws_.clock.last) * kShareForMargin);
        if (any(cleared)) open = open && !move_on(cleared);
        untested = cleared && open;
      }
      in_doubt = !untested;
    }
  }

  /// Counting needs only the step. But a NaN is looked into, as it may come after an ordinary failure.
  SPALL_INLINE Mask failure_is_placed() const {
    const Mask in_step = failed && laws_.clock.within_one_step(here.tick, failure);
    const Mask close =
        ticks_between(here.tick, failure) <= static_cast<float>((1U << laws_.clock.step_bits) >> kTimeBits);
    return in_step && (tally_.wants_times() ? close : close || is_number(failed_margin));
  }

  /// Returns the lanes that have reached the end.
  SPALL_INLINE Mask cut_or_settle(const Mask& in_doubt) {
    const Real ticks = ticks_between(here.tick, ahead.tick);
    const Span<Real> span = laws_.clock.span(here, ahead);
    const Pulse<Real> pulse = paths_.largest_pulse(ahead, span);
    const Mask is_short =
        in_doubt && !pulse.exists() && ticks <= fine_ && laws_.clock.within_one_step(here.tick, ahead.tick);
    long_width_ = select(in_doubt && (!is_short || long_width_ == 0.0F), width_, long_width_);
    const Mask settled = any(is_short) ? settle(is_short, ticks) : is_short;

    if (const Mask to_cut = in_doubt && !settled; any(to_cut)) cut(to_cut, ticks, span, pulse);
    return any(settled) ? move_on(settled) : settled;
  }

  /// Returns those of the short stretches that are not to be cut: a plain Crossing, a single tick, and any
  /// once the life has had its share of such cuts.
  SPALL_SHARED Mask settle(const Mask& is_short, const Real& ticks) {
    const Mask is_tick = ticks <= 1.0F;
    const Mask is_last = is_short && (is_tick || short_cuts_left_ <= 0.0F);
    Mask is_plain = is_last || (is_short && ticks <= to_real(here.tick) * kShareOfAge);
    if (laws_.diffusions > 0 && any(is_plain)) {
      Crossing<Real> crossing(laws_, paths_, margin_, here, ahead);
      is_plain = is_plain && crossing.is_plain(width_);
      if (const Mask drawn = is_plain || is_last; any(drawn)) {
        Words words(paths_.stream_of(crossing.first_process()), paths_.apart() ? kNoise : kEvents,
                    draw_for_cut(ahead.tick, drawn));
        depth_ = select(record(crossing.at_farthest(next_exponential<Real>(words)), ahead.tick, drawn), 0U,
                        depth_);
      }
    } else {
      is_plain = no_lanes<Real>();
    }

    // If the margin jumps within a tick, the checks at its ends tell all. If not, it may touch 0.
    const Mask unsettled = is_last && !is_plain && (!is_tick || width_ * kNarrowing < long_width_);
    unsettled_step = min(unsettled_step, select(unsettled, laws_.clock.step_of(ahead.tick), infinity()));
    short_cuts_left_ = short_cuts_left_ - select(is_short && !is_last && !is_plain, 1.0F, 0.0F);
    return is_last || is_plain;
  }

  SPALL_SHARED void cut(const Mask& live, const Real& ticks, const Span<Real>& span, Pulse<Real> pulse) {
    // An uneven cut must leave room on the stack for halving down to a tick.
    const Mask has_room = ticks <= max(from_bits((127U + kDepth - 3U - depth_) << 23), 1.0F);
    // Nor may a pulse decide where paths that are kept apart are cut: halving closes in on it.
    pulse.owner = select(live && (paths_.apart() ? ticks <= 1.0F : has_room), pulse.owner, -1.0F);

    Knot<Real> left;
    Knot<Real> right;
    left.tick = (here.tick + ahead.tick) >> 1;
    left.tick = select(has_room && !laws_.clock.within_one_step(here.tick, ahead.tick),
                       laws_.clock.nearest_step(left.tick), left.tick);
    const Word draw = draw_for_cut(left.tick, live);
    Words words(stream_, kEvents, draw);
    if (laws_.pulse_kinds > 0) {
      const Word word = paths_.apart() ? paths_.word_of(pulse, draw) : words.next();
      const Real share = paths_.place_of(pulse, span, uniform<Real>(word));
      pulse.tail = Intensity::with_side(pulse.tail, word);
      left.tick = select(pulse.exists(), tick_after(here.tick, max(ceil(share * ticks), 1.0F), ahead.tick),
                         left.tick);
    }
    left.time = laws_.clock.time_at(left.tick);
    paths_.cut(here, ahead, left, right, pulse, words, draw, live);
    paths_.fill_smooth(left, left.tick);

    // The top of the stack is free in every lane, so writing there needs no mask.
    write_own(ticks_, depth_, from_bits(right.tick));
    SPALL_NO_UNROLL
    for (u32 f = 0; f < laws_.fields; ++f) write_own(stack_[f], depth_, right.field[f]);
    depth_ = select(live && ticks_between(left.tick, right.tick) > 0.0F, depth_ + 1U, depth_);
    assign(live, ahead, left);

    // What follows a failure is of no more interest.
    depth_ = select(check(ahead, pulse, live), 0U, depth_);
  }

  /// Draws the margin at the steps within the stretch in hand, from random words that the life does not use.
  SPALL_INLINE void trace_steps() {
    const Clock& clock = laws_.clock;
    Knot<Real> from = here;
    Knot<Real> whole = ahead;
    while (from.tick < whole.tick) {
      const u32 step = (from.tick >> clock.step_bits) + 1;
      Knot<Real> left = whole;
      Knot<Real> right = whole;
      clock.set(left, step << clock.step_bits < clock.last ? step << clock.step_bits : clock.last);
      if (left.tick > whole.tick) return;
      if (left.tick < whole.tick) {
        const u32 draw = ~0U - (step + 1) * Paths<Real>::kDrawStride;
        Words words(stream_, kEvents, draw);
        paths_.cut(from, whole, left, right, Pulse<Real>::none(), words, draw, true);
        paths_.fill_smooth(left, left.tick);
      }
      tally_.trace(kMarginChannel, true, static_cast<float>(step), margin_.at(left, Pulse<Real>::none()));
      from = left;
      whole = right;
    }
  }

  const PathLaws& laws_;
  const Paths<Real>& paths_;
  LifeMargin<Real>& margin_;
  const Stream<Real>& stream_;
  Tally& tally_;
  float fine_;

  Word draw_ = 0U;
  Real short_cuts_left_ = kShortCuts;
  Real width_ = 0.0F;       ///< of the bounds over the stretch in hand
  Real long_width_ = 0.0F;  ///< the same of the last stretch in doubt that was not short
  Word depth_ = 0U;
  Real ticks_[kDepth];
  Real stack_[kMaxFields][kDepth];
};

}  // namespace spall::kernel
