// The tally of batch.h on the CPU. Each thread has cells of its own.
#pragma once

#include "kernels/batch.h"
#include "kernels/cpu/lanes.h"

namespace spall::kernel::SPALL_TARGET {

class Tally {
 public:
  static constexpr bool kTraces = kLanes == 1;

  /// `path` follows the launcher's lanes.
  Tally(const Batch& batch, const Words& path) : batch_(batch), path_(path) {}

  SPALL_INLINE const float* table() const { return batch_.table; }

  SPALL_INLINE bool abandoned() const { return __atomic_load_n(batch_.abandoned, __ATOMIC_RELAXED); }

  SPALL_INLINE bool wants_times() const {
    if (given_ != nullptr) return batch_.scoring->wants_times;
    return batch_.failure_steps != nullptr || wants_every_step();
  }
  SPALL_INLINE bool wants_every_step() const { return kTraces && batch_.trace.every_step; }

  /// The scores of the lanes in hand, and the place of the first among the lives.
  SPALL_INLINE void give(const Floats* scores, u32 place) {
    given_ = scores;
    place_ = place;
  }
  SPALL_INLINE const Floats* given_scores() const { return given_; }
  SPALL_INLINE Separation separation() const {
    return given_ != nullptr ? batch_.scoring->separation : Separation{0, 0};
  }
  SPALL_INLINE bool wants_margins() const { return given_ != nullptr && batch_.scoring->wants_margins; }
  SPALL_INLINE void note_margin(const Floats& margin) {
    if (wants_margins()) store_floats(margin, batch_.scoring->margins + place_);
  }
  SPALL_INLINE void note(u32 number, const Floats& value) {
    if (given_ == nullptr || number >= batch_.scoring->note_count) return;
    store_floats(value, batch_.scoring->notes + u64{number} * batch_.scoring->stride + place_);
  }

  SPALL_INLINE void fail(const Masks& mask, const Floats& steps) {
    if (!any(mask)) return;
    pass(0, mask, steps);
    if (batch_.failure_steps != nullptr) record_times(mask, steps);
  }

  SPALL_INLINE void fail(const Masks& mask, const Floats& steps, const Floats& weight) {
    pass(0, mask, steps, weight);
  }

  SPALL_CALL void pass(u32 first, const Masks& mask, const Floats& steps) {
    u32 packed[kLanes];
    const u32 count = pack(step_cell(steps, batch_.points), mask && steps <= batch_.end, packed);
    u64* cells = batch_.cells + first;
    // Several places are read before any count is written. Where a load must wait for the address of each
    // store before it, as on many virtual machines, the counts would otherwise be one long chain.
    constexpr u32 kAtOnce = kLanes < 8 ? 1 : 8;
    u32 done = 0;
    for (; done + kAtOnce <= count; done += kAtOnce) {
      u64 places[kAtOnce];
#pragma GCC unroll 8
      for (u32 i = 0; i < kAtOnce; ++i) places[i] = packed[done + i];
#pragma GCC unroll 8
      for (const u64 place : places) ++cells[place];
    }
    for (; done < count; ++done) ++cells[packed[done]];
  }

  SPALL_CALL void pass(u32 first, const Masks& mask, const Floats& steps, const Floats& weight) {
    const Masks counted = mask && steps <= batch_.end;
    if (any(counted)) weigh(counted, step_cell(steps, batch_.points) + first, weight);
  }

  SPALL_CALL void weigh(const Masks& counted, const Words& slot, const Floats& weight) {
    u32 cells[kLanes];
    u32 weights[kLanes];
    u32 squares[kLanes];
    const Floats scaled = scaled_weight(weight);
    pack(to_bits(scaled), counted, weights);
    pack(to_bits(scaled * scaled), counted, squares);
    const u32 count = pack(slot, counted, cells);
    for (u32 i = 0; i < count; ++i) {
      u64* sums = batch_.cells + batch_.weight_cells + u64{cells[i]} * 2 * kExponentCells;
      const ExactTerm first = exact_term(kernel::from_bits(weights[i]));
      const ExactTerm second = exact_term(kernel::from_bits(squares[i]));
      sums[first.cell] += first.amount;
      sums[kExponentCells + second.cell] += second.amount;
    }
  }

  SPALL_INLINE void count(u32 cell, const Masks& mask) { batch_.cells[cell] += count_lanes(mask); }

  SPALL_CALL void add(u32 cell, const Masks& mask, const Floats& value) {
    sum(cell, mask, to_fixed_point(value));
  }

  SPALL_INLINE void sum(u32 cell, const Masks& mask, const Words& word) {
    batch_.cells[cell] += sum_lanes(select(mask, word, 0U));
  }

  SPALL_INLINE void trace([[maybe_unused]] u32 channel, [[maybe_unused]] const Masks& mask,
                          [[maybe_unused]] const Floats& time, [[maybe_unused]] const Floats& value) const {
#ifndef SPALL_VECTORS
    if (mask && batch_.trace.record != nullptr)
      batch_.trace.record(batch_.trace.context, channel, time, value);
#endif
  }

 private:
  SPALL_CALL void record_times(const Masks& mask, const Floats& steps) {
    u32 packed[kLanes];
    u32 offsets[kLanes];
    pack(path_ - batch_.first, mask, offsets);
    const u32 recorded = pack(to_bits(steps), mask, packed);
    for (u32 i = 0; i < recorded; ++i) batch_.failure_steps[offsets[i]] = kernel::from_bits(packed[i]);
  }

  const Batch& batch_;
  const Words& path_;
  const Floats* given_ = nullptr;
  u32 place_ = 0;
};

}  // namespace spall::kernel::SPALL_TARGET
