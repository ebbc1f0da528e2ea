// The paths of a formula's processes, drawn only as finely as a search for failure needs them.
#pragma once

#include "kernels/formula/program.h"
#include "kernels/passage/increments.h"
#include "kernels/passage/jumps.h"
#include "kernels/passage/smooth.h"
#include "kernels/scoring.h"

namespace spall::kernel {

constexpr u32 kMaxProcesses = 8;
constexpr u32 kMaxFields = kMaxProcesses * SustainedLoad::kFields;

/// Only the member that `kind` names is used. An idle process is one that the margin does not use.
struct PathLaw {
  enum Kind : u32 { kPulses, kSustained, kGamma, kDiffusion, kSmooth, kIdle };
  Kind kind;
  u32 field;  ///< its first in a knot
  PulseTrain pulses;
  SustainedLoad sustained;
  GammaGrowth gamma;
  Diffusion diffusion;
  SmoothProcess smooth;
};

struct PathLaws {
  Clock clock;
  u32 count, fields;
  u32 pulse_kinds, diffusions, smooth_kinds;
  PathLaw of[kMaxProcesses];
};

/// A time at which the processes are known, with what is known of the stretch that ends there.
template <class Real>
struct Knot : Instant<Real> {
  Real field[kMaxFields];
};

/// A pulse, in those lanes whose `owner` is the number of a process.
template <class Real>
struct Pulse {
  Real owner;
  Real tail;  ///< see Intensity

  static SPALL_INLINE Pulse none() { return {-1.0F, kNoArrival}; }
  SPALL_INLINE MaskOf<Real> exists() const { return owner >= 0.0F; }
};

template <class Real>
class Paths {
 public:
  using Word = WordOf<Real>;
  using Mask = MaskOf<Real>;
  /// The words for one cut or one step forwards. Each lane counts its own draws, since each has its own cuts.
  using Words = WordQueue<Real, Word>;
  /// A draw has this many blocks to itself.
  static constexpr u32 kDrawStride = 16;

  /// A screened life draws the largest of each process's pulses or noises first.
  SPALL_INLINE Paths(const PathLaws& laws, bool screened, const Stream<Real>& stream, Separation separation,
                     const float* table)
      : laws_(laws), stream_(stream), table_(table), screened_(screened), separation_(separation) {}

  SPALL_INLINE bool apart() const { return separation_.apart(); }
  SPALL_INLINE Lattice<Real>& lattice(u32 process) { return lattices_[process]; }

  /// The stream of a process. If it has one of its own, that lasts until the next call.
  SPALL_INLINE const Stream<Real>& stream_of(u32 process) const {
    if (!apart()) return stream_;
    return own_stream_ = separation_.stream_of(process, stream_);
  }

  /// Has the words come from that stream.
  template <class Queue>
  SPALL_INLINE const Stream<Real>& turn_to(u32 process, Queue& words) const {
    const Stream<Real>& stream = stream_of(process);
    if (apart()) words.restart(stream);
    return stream;
  }

  /// The processes at time 0, but for the smooth ones, which `enter_panel` and `fill_smooth` give.
  SPALL_CALL void begin(Knot<Real>& start, WordQueue<Real>& words) {
    start.tick = 0U;
    start.time = 0.0F;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < laws_.count; ++i) {
      const PathLaw& law = laws_.of[i];
      Real* field = start.field + law.field;
      field[0] = 0.0F;
      if (law.kind == PathLaw::kSustained) {
        const Word word = words.next();
        field[SustainedLoad::kValue] =
            law.sustained.intensity.at(Intensity::with_side(rare_uniform(word, i, 1U), word), table_);
        field[SustainedLoad::kAge] = 0.0F;
        field[SustainedLoad::kLargest] = kNoArrival;
      } else if (law.kind == PathLaw::kDiffusion && law.diffusion.decay != 0.0F) {
        field[0] = standard_normal<Real>(words.next());
      } else if (law.kind == PathLaw::kSmooth && screened_) {
        const Real exponential = exponential_from(rare_uniform(words.next(), i, 1U));
        law.smooth.draw_largest(lattices_[i], exponential, uniform<Real>(words.next()));
      } else if (law.kind == PathLaw::kSmooth) {
        law.smooth.leave_largest_open(lattices_[i]);
      }
    }
  }

  /// Draws the processes forwards to `to.tick`. Without screening, the caller places the pulses.
  template <class Queue>
  SPALL_CALL void extend(const Knot<Real>& from, Knot<Real>& to, Queue& words, const Word& draw,
                         const Mask& live) const {
    const Span<Real> span = laws_.clock.span(from, to);
    SPALL_NO_UNROLL
    for (u32 i = 0; i < laws_.count; ++i) {
      const PathLaw& law = laws_.of[i];
      const Real* before = from.field + law.field;
      Real* field = to.field + law.field;
      if (law.kind == PathLaw::kPulses && screened_) {
        field[0] = next_tail(Real(0.0F), exponential_from(rare_uniform(words.next(), i, draw)),
                             law.pulses.expected(span));
      } else if (law.kind == PathLaw::kSustained) {
        law.sustained.extend(before, field, span.length,
                             exponential_from(rare_uniform(words.next(), i, draw)), words, table_);
      } else if (law.kind == PathLaw::kGamma) {
        field[0] = law.gamma.extend(before[0], span, words, {stream_, kGrowth, draw + i}, live);
      } else if (law.kind == PathLaw::kDiffusion) {
        field[0] = law.diffusion.extend(before[0], span.length, standard_normal<Real>(words.next()));
      } else {
        field[0] = kNoArrival;
      }
    }
  }

  /// Cuts the stretch from `from` to `whole` at `left.tick`, which is the time of `pulse` if there is one.
  /// `right` is `whole` as the end of the second part. The smooth processes are left to `fill_smooth`.
  SPALL_SHARED void cut(const Knot<Real>& from, const Knot<Real>& whole, Knot<Real>& left, Knot<Real>& right,
                        const Pulse<Real>& pulse, Words& words, const Word& draw, const Mask& live) const {
    right.tick = whole.tick;
    right.time = whole.time;
    const Span<Real> before = laws_.clock.span(from, left);
    const Span<Real> after = laws_.clock.span(left, whole);
    SPALL_NO_UNROLL
    for (u32 i = 0; i < laws_.count; ++i) {
      const PathLaw& law = laws_.of[i];
      const u32 f = law.field;
      const Stream<Real>& stream = turn_to(i, words);
      left.field[f] = right.field[f] = whole.field[f];
      if (law.kind == PathLaw::kPulses && screened_) {
        law.pulses.cut(whole.field[f], left.field[f], right.field[f], before, after,
                       pulse.owner == static_cast<float>(i), words);
      } else if (law.kind == PathLaw::kSustained) {
        law.sustained.cut(from.field + f, whole.field + f, left.field + f, right.field + f, before.length,
                          after.length, words, table_);
      } else if (law.kind == PathLaw::kGamma) {
        left.field[f] =
            law.gamma.bridge(from.field[f], whole.field[f], before, after, {stream, kBridge, draw + i}, live);
      } else if (law.kind == PathLaw::kDiffusion) {
        left.field[f] = law.diffusion.bridge(from.field[f], whole.field[f], before.length, after.length,
                                             standard_normal<Real>(words.next()));
      }
    }
  }

  /// Moves the smooth processes on to the panel that starts at this tick, and returns its end.
  SPALL_INLINE u32 enter_panel(u32 start) {
    u32 end = laws_.clock.last;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < laws_.count && laws_.smooth_kinds > 0; ++i) {
      if (laws_.of[i].kind != PathLaw::kSmooth) continue;
      const SmoothProcess& smooth = laws_.of[i].smooth;
      const u32 panel = start / smooth.panel_ticks;
      if (start % smooth.panel_ticks == 0)
        smooth.enter(panel, lattices_[i], stream_of(i), instance(kNoise, i));
      if ((panel + 1) * smooth.panel_ticks < end) end = (panel + 1) * smooth.panel_ticks;
    }
    return end;
  }

  /// `at` is the knot's tick: as a plain number if all lanes share it.
  template <class Tick>
  SPALL_INLINE void fill_smooth(Knot<Real>& knot, const Tick& at) const {
    SPALL_NO_UNROLL
    for (u32 i = 0; i < laws_.count && laws_.smooth_kinds > 0; ++i) {
      const PathLaw& law = laws_.of[i];
      if (law.kind == PathLaw::kSmooth) knot.field[law.field] = law.smooth.value(lattices_[i], at);
    }
  }

  /// Of the largest pulses in a stretch, the one that stands out most among its own kind.
  SPALL_CALL Pulse<Real> largest_pulse(const Knot<Real>& end, const Span<Real>& span) const {
    Pulse<Real> largest = Pulse<Real>::none();
    Real least_count = kHuge;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < laws_.count && screened_; ++i) {
      if (laws_.of[i].kind != PathLaw::kPulses) continue;
      const Real& tail = end.field[laws_.of[i].field];
      const Real count = tail * laws_.of[i].pulses.expected(span);
      const Mask better = tail < 1.0F && count < least_count;
      least_count = select(better, count, least_count);
      largest = {select(better, static_cast<float>(i), largest.owner), select(better, tail, largest.tail)};
    }
    return largest;
  }

  /// The share of the span that passes before that pulse.
  SPALL_CALL Real place_of(const Pulse<Real>& pulse, const Span<Real>& span, const Real& u) const {
    Real share = u;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < laws_.count; ++i) {
      if (laws_.of[i].kind == PathLaw::kPulses)
        share = select(pulse.owner == static_cast<float>(i), laws_.of[i].pulses.place_in(span, u), share);
    }
    return share;
  }

  /// Where the processes are kept apart, a word for that pulse from the stream of its own.
  SPALL_RARE Word word_of(const Pulse<Real>& pulse, const Word& draw) const {
    Word word = 0U;
    for (u32 i = 0; i < laws_.count; ++i) {
      if (const Mask own = pulse.owner == static_cast<float>(i); any(own))
        word = select(own, stream_of(i).block(kNoise, draw).word[0], word);
    }
    return word;
  }

  /// Puts the time and the processes at a knot into their slots.
  SPALL_CALL void show(const Knot<Real>& knot, const Pulse<Real>& pulse, Real* slots) const {
    const Real& time = knot.time;
    slots[kTimeSlot] = time;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < laws_.count; ++i) {
      const PathLaw& law = laws_.of[i];
      Real& value = slots[kFirstProcessSlot + i];
      if (law.kind == PathLaw::kPulses) {
        const Mask own = pulse.owner == static_cast<float>(i);
        value = 0.0F;
        if (any(own))
          value = select(own, law.pulses.intensity.at(pulse.tail, table_) * law.pulses.growth_at(time), 0.0F);
      } else if (law.kind == PathLaw::kDiffusion) {
        value = law.diffusion.value(knot.field[law.field], time);
      } else {
        value = knot.field[law.field];
      }
    }
  }

  /// The same with their ranges over a stretch: one within the current panel, or else the whole life.
  SPALL_CALL void show_ranges(const Knot<Real>& from, const Knot<Real>& to, bool whole_life,
                              const BoundSlots<Real>& slots) const {
    const Span<Real> span = laws_.clock.span(from, to);
    slots.write(kTimeSlot, {span.from, span.to});
    SPALL_NO_UNROLL
    for (u32 i = 0; i < laws_.count; ++i) {
      const PathLaw& law = laws_.of[i];
      const Real* first = from.field + law.field;
      const Real* last = to.field + law.field;
      const u32 slot = kFirstProcessSlot + i;
      if (law.kind == PathLaw::kPulses) {
        slots.write(slot, law.pulses.range(last[0], span, table_));
      } else if (law.kind == PathLaw::kSustained) {
        slots.write(slot, law.sustained.range(first, last, table_));
      } else if (law.kind == PathLaw::kGamma) {
        slots.write(slot, {first[0], last[0]});
      } else if (law.kind == PathLaw::kDiffusion) {
        slots.write(slot, law.diffusion.range(first[0], last[0], span));
      } else if (law.kind == PathLaw::kIdle) {
        continue;
      } else if (whole_life) {
        slots.write(slot, law.smooth.range_in_life(lattices_[i]));
      } else {
        slots.write(slot,
                    law.smooth.range(lattices_[i], first[0], last[0], ticks_between(from.tick, to.tick)));
      }
    }
  }

  /// For what is drawn once for a process and may matter at any rarity.
  SPALL_INLINE Real rare_uniform(const Word& word, u32 process, const Word& draw) const {
    return fine_uniform(word, stream_, instance(kEvents, process), draw);
  }

 private:
  const PathLaws& laws_;
  const Stream<Real>& stream_;
  const float* table_;
  bool screened_;
  Separation separation_;
  mutable Stream<Real> own_stream_;
  Lattice<Real> lattices_[kMaxProcesses];
};

}  // namespace spall::kernel
