// What the kernels of a formula in continuous time share.
#pragma once

#include "kernels/passage/search.h"

namespace spall::kernel {

struct PassageSweep {
  Joint joint;
  Formula formula;
  PathLaws laws;
  Timetable life_ranges;  ///< see LifeMargin::over_life
  float fine;             ///< see PassageSearch
  u32 undefined_cell;     ///< counts the paths that failed by a margin that is not a number
  u32 unsettled_cell;

  template <class Real>
  SPALL_INLINE void move_to(u32 tick, Instant<Real>& instant) const {
    instant.tick = tick;
    instant.time = laws.clock.time_at(tick);
  }

  /// Cuts the part up to `panel_end` off what is left until `end`, and searches it.
  template <class Real, class Search>
  SPALL_CALL void cross_bridged(Search& search, const Paths<Real>& paths, const Stream<Real>& stream,
                                const MaskOf<Real>& going, u32 panel_end, Knot<Real>& end,
                                u32 end_tick) const {
    move_to(panel_end, search.ahead);
    if (panel_end == end_tick || laws.smooth_kinds == laws.count) {
      SPALL_NO_UNROLL
      for (u32 f = 0; f < laws.fields; ++f) search.ahead.field[f] = end.field[f];
    } else {
      const WordOf<Real> draw = search.draw_for_cut(panel_end, going);
      typename Paths<Real>::Words words(stream, kEvents, draw);
      Knot<Real> rest;
      paths.cut(search.here, end, search.ahead, rest, Pulse<Real>::none(), words, draw, going);
      search.assign(going, end, rest);
    }
    paths.fill_smooth(search.ahead, panel_end);
    search.cross(going, no_lanes<Real>());
  }

  template <class Real, class Search, class Tally>
  SPALL_CALL void report(const Search& search, const MaskOf<Real>& live, const Real& weight,
                         Tally& tally) const {
    const Real steps = laws.clock.in_steps(search.failure);
    const Real last_step = select(search.failed, laws.clock.step_of(search.failure), infinity());
    tally.count(unsettled_cell, live && search.unsettled_step < last_step && joint.matters(weight));
    tally.count(undefined_cell, search.failed && !is_number(search.failed_margin) && joint.matters(weight));
    tally.trace(kMarginChannel, search.failed, steps, search.failed_margin);
    tally.note_margin(search.least_margin);
    joint.report(search.failed, steps, weight, tally);
  }
};

}  // namespace spall::kernel
