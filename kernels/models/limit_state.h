// The limit-state model in continuous time, by the direct and the screened method.
#pragma once

#include "kernels/batch.h"
#include "kernels/passage/roots.h"
#include "kernels/passage/sweep.h"

namespace spall::kernel {

/// Both methods sweep a life panel by panel, and without a smooth process a life is one panel.
struct LimitStateKernel : PassageSweep {
  static constexpr bool kScreens = true;

  u32 screened;
  u32 final_values;   ///< see draw_roots
  Arrivals arrivals;  ///< of all pulses together

  /// One evaluation of bounds, over all times and the ranges of the processes.
  template <class Real, class Tally>
  SPALL_INLINE MaskOf<Real> screen(const Stream<Real>& stream, const MaskOf<Real>& live, Tally& tally) const {
    if constexpr (Tally::kTraces) {
      if (tally.wants_every_step()) return live;
    }
    if (screened == 0) return live;
    Paths<Real> paths(laws, true, stream, tally.separation(), tally.table());
    LifeMargin<Real> margin(formula, paths, tally.table());
    Knot<Real> start;
    Knot<Real> end;
    begin(stream, live, tally, paths, margin, start, end);
    return live && !margin.over_life(start, end, life_ranges).positive();
  }

  template <class Real, class Tally>
  SPALL_INLINE void run(const Stream<Real>& stream, const MaskOf<Real>& live, Tally& tally) const {
    Paths<Real> paths(laws, screened != 0, stream, tally.separation(), tally.table());
    LifeMargin<Real> margin(formula, paths, tally.table());
    PassageSearch<Real, Tally> search(laws, fine, paths, margin, stream, tally);
    Knot<Real> end;
    const Real weight = begin(stream, live, tally, paths, margin, search.here, end);

    u32 panel_end = paths.enter_panel(0);
    paths.fill_smooth(search.here, 0U);
    search.check(search.here, Pulse<Real>::none(), live);
    if constexpr (Tally::kTraces) {
      if (tally.wants_every_step())
        tally.trace(kMarginChannel, live, 0.0F, margin.at(search.here, Pulse<Real>::none()));
    }
    for (auto going = live && !search.failed; any(going) && !tally.abandoned();
         going = live && !search.failed) {
      if (screened != 0) {
        cross_bridged(search, paths, stream, going, panel_end, end, laws.clock.last);
      } else {
        cross_forwards(search, paths, margin, stream, going, panel_end, tally);
      }
      if (panel_end == laws.clock.last) break;
      panel_end = paths.enter_panel(panel_end);
      search.allow_for_panel();
    }
    report(search, live, weight, tally);
  }

 private:
  /// Draws the variables and the start of a life, and for a screened one its end. Returns the weight.
  template <class Real, class Tally>
  SPALL_CALL Real begin(const Stream<Real>& stream, const MaskOf<Real>& live, const Tally& tally,
                        Paths<Real>& paths, LifeMargin<Real>& margin, Knot<Real>& start,
                        Knot<Real>& end) const {
    InputSampler<Real> inputs(joint, stream, tally, margin.variables());
    margin.prepare();
    end.tick = laws.clock.last;
    end.time = laws.clock.horizon;
    if (const Real* scores = inputs.of_processes()) {
      draw_roots(laws, final_values, scores, paths, start, end, inputs.words(), tally.table());
    } else {
      paths.begin(start, inputs.words());
      if (screened != 0) paths.extend(start, end, inputs.words(), 0U, live);
    }
    return inputs.weight();
  }

  /// Draws every pulse of the panel in turn, and searches the stretches between them.
  template <class Real, class Search, class Tally>
  SPALL_CALL void cross_forwards(Search& search, const Paths<Real>& paths, LifeMargin<Real>& margin,
                                 const Stream<Real>& stream, MaskOf<Real> going, u32 panel_end,
                                 const Tally& tally) const {
    // Where only pulses are random, one look can clear all the stretches between them.
    auto calm = no_lanes<Real>();
    if (laws.pulse_kinds == laws.count && laws.count > 0) {
      move_to(panel_end, search.ahead);
      SPALL_NO_UNROLL
      for (u32 f = 0; f < laws.fields; ++f) search.ahead.field[f] = kNoArrival;
      calm = margin.over(search.here, search.ahead).positive();
    }
    while (any(going) && !tally.abandoned()) {
      const WordOf<Real> draw = search.next_draw(going);
      typename Paths<Real>::Words words(stream, kEvents, draw);
      move_to(panel_end, search.ahead);
      Pulse<Real> pulse = Pulse<Real>::none();
      if (laws.pulse_kinds > 0) pulse = next_pulse(search.here, search.ahead, paths, words, draw);
      paths.extend(search.here, search.ahead, words, draw, going);
      if (any(pulse.exists() && going)) {
        paths.fill_smooth(search.ahead, search.ahead.tick);
      } else {
        paths.fill_smooth(search.ahead, panel_end);
      }
      search.cross(going, calm);
      going = going && !search.failed && pulse.exists();
      if (any(going)) going = going && !search.check(search.here, pulse, going);
    }
  }

  /// Brings `to` forward to the first pulse after `from`, if one comes before it.
  template <class Real, class Words>
  SPALL_CALL Pulse<Real> next_pulse(const Instant<Real>& from, Instant<Real>& to, const Paths<Real>& paths,
                                    Words& words, const WordOf<Real>& draw) const {
    const Span<Real> span = laws.clock.span(from, to);
    const Real count = next_exponential<Real>(words);
    auto unclaimed = count < span.length * arrivals.rate_at((span.from + span.to) * 0.5F);
    // To the nearest tick, so that the rate is kept, but never at time 0.
    const Real gap =
        arrivals.slope == 0.0F ? count * (1.0F / arrivals.rate) : arrivals.wait_after(span.from, count);
    const Real wait = fma(gap, Real(1.0F / laws.clock.tick), Real(0.5F));
    const auto arrival = tick_after(from.tick, select(span.from > 0.0F, wait, max(wait, 1.0F)), to.tick);
    laws.clock.set(to, select(unclaimed, arrival, to.tick));

    // A pulse belongs to each process in proportion to its rate at that time.
    const auto word = words.next();
    Pulse<Real> pulse{-1.0F, Intensity::with_side(paths.rare_uniform(word, kMaxProcesses, draw), word)};
    const Real& time = to.time;
    Real choice = 0.0F;
    if (laws.pulse_kinds > 1) choice = uniform<Real>(words.next()) * arrivals.rate_at(time);
    SPALL_NO_UNROLL
    for (u32 i = 0; i < laws.count; ++i) {
      if (laws.of[i].kind != PathLaw::kPulses || laws.of[i].pulses.arrivals.rate == 0.0F) continue;
      pulse.owner = select(unclaimed, static_cast<float>(i), pulse.owner);
      choice = choice - laws.of[i].pulses.arrivals.rate_at(time);
      unclaimed = unclaimed && choice > 0.0F;
    }
    return pulse;
  }
};

SPALL_KERNEL(LimitStateKernel);

}  // namespace spall::kernel
