// The times at which the processes of an observed life are drawn from scores, and in which order.
//
// The last of the observed times comes first, and then the middle one of each stretch that is left. Loose
// readings then move only the first few scores, and each score leans only on those that led to it.
#pragma once

#include "kernels/lanes/scalar.h"

namespace spall::kernel {

constexpr u32 kMaxKnots = 256;

/// Knots are numbered by time from 1, and 0 stands for where a process starts.
struct KnotBridge {
  u32 knot, left;
  u32 right;  ///< 0 if nothing later is known yet
};

struct Knots {
  u32 count;
  u32 times;    ///< table offset of the time of each, from 0, and then the place of each in the order, from 1
  u32 bridges;  ///< table offset of one for each knot, in the order of drawing

  SPALL_INLINE float time(u32 knot, const float* table) const { return table[times + knot]; }
  SPALL_INLINE const KnotBridge& bridge(u32 place, const float* table) const {
    return reinterpret_cast<const KnotBridge*>(table + bridges)[place];
  }
};

/// The values of a process at the knots. Each takes the place of its score, which are in the order of
/// drawing.
template <class Real>
class KnotValues {
 public:
  SPALL_INLINE KnotValues(Real* scores, const Knots& knots, const Real& start, const float* table)
      : scores_(scores), places_(table + knots.times + knots.count), start_(start) {}

  SPALL_INLINE Real& operator[](u32 knot) { return knot == 0 ? start_ : scores_[to_word(places_[knot])]; }

 private:
  Real* scores_;
  const float* places_;
  Real start_;
};

}  // namespace spall::kernel
