// The limit-state model given observations, in continuous time.
#pragma once

#include "kernels/observed/formula_readings.h"
#include "kernels/observed/knot_walk.h"
#include "kernels/observed/observed.h"
#include "kernels/passage/sweep.h"

namespace spall::kernel {

struct ObservedPassage {
  static constexpr bool kScreens = true;
  static constexpr u32 kInputs = kMaxScores;
  static constexpr u32 kFurtherScores = kMaxProcessScores + kMaxReadScores;

  PassageSweep sweep;
  WalkLaws walk_laws;
  FormulaReadings readings;
  u32 stood_until;  ///< the knot until which a life is known to have stood; 0 for none
  u32 has_bounds;   ///< over a life, which a smooth process that is read has not

  template <class Real, class Life>
  SPALL_INLINE MaskOf<Real> follow(const Stream<Real>& stream, const MaskOf<Real>& live,
                                   InputSampler<Real>& inputs, Life& life, bool first_look) const {
    if (first_look && has_bounds == 0) return live;
    Paths<Real> paths(sweep.laws, true, stream, life.separation(), life.table());
    LifeMargin<Real> margin(sweep.formula, paths, life.table());
    copy_variables(inputs, sweep.joint.count, margin.variables());
    KnotWalk<Real> walk(walk_laws, sweep.laws, paths, stream, life.further_scores(), life.table());
    life.log_correction = walk.draw(inputs.of_processes(), inputs.words());
    take_readings(walk, paths, margin, live, life);

    margin.prepare();
    walk.restart();
    if (!first_look) {
      search_life(stream, live, walk, paths, margin, life);
      return no_lanes<Real>();
    }
    auto open = no_lanes<Real>();
    for (u32 knot = 1; knot <= walk_laws.stretches; ++knot) {
      walk.advance(knot, live);
      open = open || !margin.over_life(walk.previous, walk.next, sweep.life_ranges).positive();
    }
    return live && open;
  }

 private:
  template <class Real, class Life>
  SPALL_CALL void take_readings(KnotWalk<Real>& walk, const Paths<Real>& paths, LifeMargin<Real>& margin,
                                const MaskOf<Real>& live, Life& life) const {
    walk.restart();
    u32 knot = 0;
    SPALL_NO_UNROLL
    for (u32 place = 0; place < readings.count; ++place) {
      while (knot < readings.at(place, life.table()).knot) walk.advance(++knot, live);
      walk.fill_read_smooth(knot);
      paths.show(walk.next, Pulse<Real>::none(), margin.values().values);
      readings.read(place, margin.values(), life);
    }
  }

  template <class Real, class Life>
  SPALL_CALL void search_life(const Stream<Real>& stream, const MaskOf<Real>& live, KnotWalk<Real>& walk,
                              const Paths<Real>& paths, LifeMargin<Real>& margin, Life& life) const {
    PassageSearch<Real, Life> search(sweep.laws, sweep.fine, paths, margin, stream, life);
    walk.copy(walk.next, search.here);
    u32 panel_end = walk.enter_panel(0);
    paths.fill_smooth(search.here, 0U);
    search.check(search.here, Pulse<Real>::none(), live);

    // Each part ends at a knot or with a panel, whichever comes first.
    Knot<Real> end;
    u32 knot = 0;
    u32 knot_tick = 0;
    for (u32 reached = 0; reached < sweep.laws.clock.last && !life.abandoned();) {
      const auto going = live && !search.failed;
      if (!any(going)) break;
      if (reached == knot_tick) {
        // How near it came to a failure that is ruled out says nothing.
        if (knot == stood_until) search.least_margin = kHuge;
        walk.advance(++knot, live);
        walk.copy(walk.next, end);
        knot_tick = walk_laws.tick(knot, life.table());
      }
      if (reached == panel_end) {
        panel_end = walk.enter_panel(panel_end);
        search.allow_for_panel();
      }
      reached = panel_end < knot_tick ? panel_end : knot_tick;
      sweep.cross_bridged(search, paths, stream, going, reached, end, knot_tick);
    }
    sweep.report(search, live, Real(1.0F), life);
  }
};

SPALL_KERNEL(Observed<ObservedPassage>);

}  // namespace spall::kernel
