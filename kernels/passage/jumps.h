// The processes of Poisson arrivals: pulses, and loads that are sustained until the next arrival.
//
// Of the arrivals in a stretch only the largest is drawn, as its tail probability. The tails of all are a
// Poisson process on (0, 1), so the least is a unit exponential over the expected count, and there is no
// arrival if that exceeds 1. Given it, the others are the Poisson process above it.
#pragma once

#include "kernels/formula/bounds.h"
#include "kernels/passage/clock.h"
#include "kernels/process/arrivals.h"
#include "kernels/random/law.h"

namespace spall::kernel {

/// The tail of the largest arrival, where there is none.
constexpr float kNoArrival = 2.0F;

template <class Real, class Words>
SPALL_INLINE Real next_exponential(Words& words) {
  return exponential_from(uniform<Real>(words.next()));
}

/// The least tail above `above`, among `expected` arrivals of all sizes.
template <class Real>
SPALL_INLINE Real next_tail(const Real& above, const Real& exponential, const Real& expected) {
  return min(above + exponential / max(expected, 1e-30F), kNoArrival);
}

/// The law of the arrivals' values, and which of them count as large.
struct Intensity {
  Law law;
  /// Whether the margin fears low values too. A tail is then the chance of a value as far out on either side,
  /// and its sign gives the side.
  u32 two_sided;
  float least;  ///< below any value that can be drawn
  float slack;  ///< how far rounding can move a value where the law is flat

  /// Takes the side from the one bit of the word that `uniform` leaves.
  template <class Real>
  static SPALL_INLINE Real with_side(const Real& tail, const WordOf<Real>& word) {
    return from_bits(to_bits(tail) | word << 31);
  }

  template <class Real>
  SPALL_SHARED Real at(const Real& tail, const float* table) const {
    const Real size = clamp(abs(tail), 2 * kTiny, kBelowOne);
    if (two_sided == 0) return law.from_tail(size, table);
    return law.from_score(with_sign_of(abs(normal_from_tail(size * 0.5F)), tail), table);
  }

  template <class Real>
  SPALL_INLINE Real from_word(const WordOf<Real>& word, const float* table) const {
    return at(with_side(uniform<Real>(word), word), table);
  }

  template <class Real>
  SPALL_INLINE Real from_score(const Real& score, const float* table) const {
    return two_sided == 0 ? at(upper_tail(score), table) : law.from_score(score, table);
  }

  /// Holds every value of a larger tail, although the quantiles are approximations.
  template <class Real>
  SPALL_INLINE Bounds<Real> up_to(const Real& tail, const float* table) const {
    const Real rarer = tail * 0.999F;
    return {two_sided == 0 ? Real(least) : max(at(-rarer, table) - slack, least), at(rarer, table) + slack};
  }
};

/// Its one field is the tail of the largest pulse in the stretch that ends at the knot.
struct PulseTrain {
  Arrivals arrivals;
  Intensity intensity;
  float growth;

  template <class Real>
  SPALL_INLINE Real expected(const Span<Real>& span) const {
    return span.length * arrivals.rate_at((span.from + span.to) * 0.5F);
  }

  template <class Real>
  SPALL_INLINE Real growth_at(const Real& time) const {
    return fma(time, Real(growth), Real(1.0F));
  }

  /// The share of the span that passes before a pulse that is known to lie in it.
  template <class Real>
  SPALL_INLINE Real place_in(const Span<Real>& span, const Real& u) const {
    if (arrivals.slope == 0.0F) return u;
    const Real first = max(arrivals.rate_at(span.from), 0.0F);
    const Real weight = first / max(first + max(arrivals.rate_at(span.to), 0.0F), kTiny);
    return u / (weight + sqrt(max(fma(u, 1.0F - 2.0F * weight, weight * weight), 0.0F)));
  }

  /// In the lanes `at_largest` the cut takes the largest pulse away. In the others it goes to one side.
  template <class Real, class Words>
  SPALL_CALL void cut(const Real& whole, Real& left, Real& right, const Span<Real>& before,
                      const Span<Real>& after, const MaskOf<Real>& at_largest, Words& words) const {
    const Real early = expected(before);
    const Real late = expected(after);
    const auto is_early = uniform<Real>(words.next()) * (early + late) < early;
    left = select(is_early && !at_largest, whole, next_tail(whole, next_exponential<Real>(words), early));
    right = select(is_early || at_largest, next_tail(whole, next_exponential<Real>(words), late), whole);
  }

  template <class Real>
  SPALL_CALL Bounds<Real> range(const Real& tail, const Span<Real>& span, const float* table) const {
    const auto any_pulse = tail < 1.0F;
    if (!any(any_pulse)) return {0.0F, 0.0F};
    Bounds<Real> sizes = intensity.up_to(tail, table);
    if (growth != 0.0F) sizes = sizes * spanning(growth_at(span.from), growth_at(span.to));
    return {select(any_pulse, min(sizes.lower, 0.0F), 0.0F), select(any_pulse, max(sizes.upper, 0.0F), 0.0F)};
  }
};

struct SustainedLoad {
  /// At a knot: the value; how long it has stood, if it came within the stretch that ends there, and
  /// otherwise at least that stretch's length; and the tail of the largest of the stretch's earlier arrivals.
  enum Field : u32 { kValue, kAge, kLargest, kFields };

  float rate;
  Intensity intensity;

  /// `exponential` decides the largest arrival.
  template <class Real, class Words>
  SPALL_CALL void extend(const Real* from, Real* to, const Real& length, const Real& exponential,
                         Words& words, const float* table) const {
    to[kAge] = min(next_exponential<Real>(words) / max(rate, 1e-30F), kHuge);
    to[kValue] = select(to[kAge] < length, intensity.from_word<Real>(words.next(), table), from[kValue]);
    to[kLargest] = next_tail(Real(0.0F), exponential, (length - to[kAge]) * rate);
  }

  template <class Real, class Words>
  SPALL_CALL void cut(const Real* from, const Real* whole, Real* left, Real* right, const Real& before,
                      const Real& after, Words& words, const float* table) const {
    // The largest of the earlier arrivals goes to one side.
    const Real& largest = whole[kLargest];
    const auto jumps_after = whole[kAge] < after;
    const Real earlier_after = max(after - whole[kAge], 0.0F);
    const Real place = uniform<Real>(words.next()) * (before + earlier_after);
    const auto is_early = largest < 1.0F && place < before;
    right[kValue] = whole[kValue];
    right[kAge] = whole[kAge];
    const Real next_largest = next_tail(largest, next_exponential<Real>(words), earlier_after * rate);
    right[kLargest] = select(jumps_after, select(is_early, next_largest, largest), kNoArrival);

    // Looking back from the cut, the first arrival is that one, or a lesser one, or there is none.
    const Real lesser_age = min(next_exponential<Real>(words) / max((1.0F - largest) * rate, 1e-30F), kHuge);
    const auto is_last = is_early && before - place < lesser_age;
    const Real age = select(is_last, before - place, lesser_age);
    const auto word = words.next();
    const Real lesser = min(fma(uniform<Real>(word), 1.0F - largest, largest), 1.0F);
    const Real tail = Intensity::with_side(select(is_last, largest, lesser), word);
    const Real value = select(is_last || age < before, intensity.at(tail, table), from[kValue]);
    const Real earlier = select(is_early && !is_last, largest,
                                next_tail(largest, next_exponential<Real>(words), (before - age) * rate));

    // All that is for a stretch whose last arrival comes after the cut.
    left[kValue] = select(jumps_after, value, whole[kValue]);
    left[kAge] = select(jumps_after, age, whole[kAge] - after);
    left[kLargest] = select(jumps_after, earlier, largest);
  }

  template <class Real>
  SPALL_CALL Bounds<Real> range(const Real* from, const Real* to, const float* table) const {
    Bounds<Real> ends = spanning(from[kValue], to[kValue]);
    const auto others = to[kLargest] < 1.0F;
    if (!any(others)) return ends;
    return pick(others, hull(ends, intensity.up_to(to[kLargest], table)), ends);
  }
};

}  // namespace spall::kernel
