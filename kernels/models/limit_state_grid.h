// The limit-state model checked only at time 0, at each pulse and on the time grid. It also runs the margins
// that do not change, which need one check.
#pragma once

#include "kernels/observed/formula_readings.h"
#include "kernels/observed/observed.h"
#include "kernels/passage/search.h"
#include "kernels/process/arrivals.h"
#include "kernels/process/gaussian_process.h"
#include "kernels/random/gamma.h"
#include "kernels/random/inputs.h"

namespace spall::kernel {

struct GridProcess {
  enum Kind : u32 { kPulses, kGamma, kGaussian, kWiener, kSustained };
  Kind kind;
  Arrivals arrivals;  ///< pulses and sustained loads
  Law intensity;
  float intensity_growth;
  float shape, exponent;  ///< gamma
  float mean, scale;      ///< Gaussian; the drift and sd of a Wiener process; `scale` also for gamma
  GaussianProcess gaussian;
};

struct GridLimitStateKernel {
  static constexpr bool kIsLarge = true;

  Joint joint;
  u32 process_count, pulse_kinds;
  GridProcess processes[kMaxProcesses];
  Formula formula;
  Timetable timetable;  ///< a row for each point of the grid; no columns where pulses keep the lanes apart
  Arrivals arrivals;    ///< of all pulses together
  u32 points;           ///< 0 when the margin does not change
  float step, horizon, end;
  u32 undefined_cell;  ///< counts the paths that met a margin that is not a number

  template <class Real, class Tally>
  SPALL_INLINE void run(const Stream<Real>& stream, const MaskOf<Real>& live, Tally& tally) const {
    Real values[kSlots];
    const ValueSlots<Real> slots{values};
    const InputSampler<Real> inputs(joint, stream, tally, values + kWorkingSlots);
    formula.once.run(slots, tally.table());

    Moment<Real> now{0.0F, 0.0F, no_lanes<Real>(), 0};
    Real memory[kMaxProcesses];
    SPALL_NO_UNROLL
    for (u32 i = 0; i < process_count; ++i) memory[i] = values[kFirstProcessSlot + i] = 0.0F;
    const Real all_pulses = arrivals.expected(Real(0.0F), Real(horizon));
    CarefulSum<Real> passed{0.0F, 0.0F};
    Real failure_step = 0.0F;
    Real least = kHuge;
    auto standing = live;
    WordQueue<Real> words(stream, kEvents);
    for (auto going = live;; ++now.event) {
      values[kTimeSlot] = now.time;
      update_processes(now, words, stream, going, memory, values + kFirstProcessSlot, tally.table());
      if (timetable.columns > 0) {
        timetable.load(now.event, values, tally.table());
      } else {
        formula.of_time.run(slots, tally.table());
      }

      const Real margin = formula.rest.run(slots, tally.table());
      tally.trace(kMarginChannel, going && !now.pulse, now.grid_step, margin);
      if (const auto failed = going && !(margin > 0.0F); any(failed)) {
        tally.count(undefined_cell, failed && !is_number(margin) && inputs.matters());
        const Real pulse_step = min(max(now.time * (1.0F / step), now.grid_step), now.grid_step + 1.0F);
        failure_step = select(failed, min(select(now.pulse, pulse_step, now.grid_step), end), failure_step);
        tally.trace(kMarginChannel, failed && now.pulse, failure_step, margin);
        standing = standing && !failed;
      }
      if (tally.wants_margins()) least = select(going && standing, min(least, margin), least);
      going = going && standing && now.grid_step < static_cast<float>(points);
      if (!any(going) || tally.abandoned()) break;

      // Each lane moves to its own next event: a pulse or a grid point.
      now.time = min((now.grid_step + 1.0F) * step, horizon);
      if (arrivals.rate > 0.0F) {
        const Real gap = exponential_from(uniform<Real>(words.next()));
        passed.add(now.event == 0 ? gap : select(now.pulse, gap, 0.0F));
        const Real pulse_time = arrivals.time_of(passed.total);
        now.pulse = passed.total < all_pulses && pulse_time < now.time;
        now.time = select(now.pulse, pulse_time, now.time);
      }
      now.grid_step = now.grid_step + select(now.pulse, 0.0F, 1.0F);
    }
    tally.note_margin(least);
    inputs.report(live && !standing, failure_step, tally);
  }

 private:
  template <class Real>
  struct Moment {
    Real time;
    Real grid_step;  ///< the last grid point reached
    MaskOf<Real> pulse;
    u32 event;
  };

  /// A Wiener process or a sustained load, some time after it had this value.
  template <class Real>
  static SPALL_CALL Real after_wait(const GridProcess& process, const Real& value, const Real& wait,
                                    bool is_start, const Block<WordOf<Real>>& bits, const float* table) {
    if (process.kind == GridProcess::kWiener)
      return value + fma(sqrt(max(wait, 0.0F)) * process.scale, standard_normal<Real>(bits.word[0]),
                         wait * process.mean);
    const Real fresh = process.intensity.from_tail(uniform<Real>(bits.word[0]), table);
    if (is_start) return fresh;
    return select(exponential_from(uniform<Real>(bits.word[1])) < wait * process.arrivals.rate, fresh, value);
  }

  /// `memory` holds a gamma process's shape so far, a Gaussian one's standard value, or else the time before.
  template <class Real>
  SPALL_INLINE void update_processes(const Moment<Real>& now, WordQueue<Real>& words,
                                     const Stream<Real>& stream, const MaskOf<Real>& going, Real* memory,
                                     Real* values, const float* table) const {
    if (process_count == 0) return;
    // A pulse belongs to each process in proportion to its rate at that time.
    Real choice = 0.0F;
    if (pulse_kinds > 1) choice = uniform<Real>(words.next()) * arrivals.rate_at(now.time);
    Real rarity = 0.5F;
    if (pulse_kinds > 0) rarity = fine_uniform(words.next(), stream, kEvents, now.event);
    auto unclaimed = now.pulse;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < process_count; ++i) {
      const GridProcess& process = processes[i];
      if (process.kind == GridProcess::kPulses) {
        auto own = unclaimed;
        if (pulse_kinds > 1) {
          choice = choice - process.arrivals.rate_at(now.time);
          own = unclaimed && choice <= 0.0F;
          unclaimed = unclaimed && !own;
        }
        const Real growth = fma(now.time, Real(process.intensity_growth), Real(1.0F));
        values[i] = select(own, process.intensity.from_tail(rarity, table) * growth, 0.0F);
      } else if (process.kind == GridProcess::kGamma) {
        const Real shape = min(max(power(now.time, process.exponent) * process.shape, memory[i]), 1e30F);
        const auto bits = stream.block(instance(kGrowth, 2 * i), now.event);
        const auto rise = draw_gamma(shape - memory[i], bits.word[0], bits.word[1],
                                     {stream, instance(kGrowth, 2 * i + 1), now.event}, going);
        values[i] = fma(rise.value(), Real(process.scale), values[i]);
        memory[i] = shape;
      } else if (process.kind != GridProcess::kGaussian) {
        values[i] = after_wait(process, values[i], now.time - memory[i], now.event == 0,
                               stream.block(instance(kNoise, i), now.event), table);
        memory[i] = now.time;
      } else if (any(going && !now.pulse)) {
        const GaussianProcess& gaussian = process.gaussian;
        const Real kept = now.event == 0 ? Real(0.0F)
                                         : select(now.grid_step < static_cast<float>(points), gaussian.memory,
                                                  gaussian.last_memory);
        const Real next =
            gaussian.next(memory[i], kept, now.time, stream, instance(kNoise, i), to_word(now.grid_step));
        memory[i] = select(now.pulse, memory[i], next);
        values[i] = fma(memory[i], Real(process.scale), Real(process.mean));
      }
    }
  }
};

/// Its readings involve no process.
struct ObservedGrid {
  static constexpr u32 kInputs = kMaxRandomInputs;
  static constexpr u32 kFurtherScores = 0;

  GridLimitStateKernel kernel;
  FormulaReadings readings;

  template <class Real, class Life>
  SPALL_INLINE void follow(const Stream<Real>& stream, const MaskOf<Real>& live,
                           const InputSampler<Real>& inputs, Life& life) const {
    if (readings.count > 0) {
      Real values[kSlots];
      copy_variables(inputs, kernel.joint.count, values + kWorkingSlots);
      SPALL_NO_UNROLL
      for (u32 place = 0; place < readings.count; ++place)
        readings.read(place, ValueSlots<Real>{values}, life);
    }
    kernel.run(stream, live, life);
  }
};

SPALL_KERNEL(GridLimitStateKernel);
SPALL_KERNEL(Observed<ObservedGrid>);

}  // namespace spall::kernel
