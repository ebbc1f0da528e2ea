// The interval arithmetic of bounds.h, for the operations of `function_of`.
#pragma once

#include "kernels/formula/bounds.h"

namespace spall::kernel {

/// Over twice the largest relative error of any function: once for an end of the range, once for a value in
/// it.
constexpr float kFunctionSlack = 0x1p-19F;

/// Keeps the signs, and stays within what the function can give at all.
template <class Real>
SPALL_INLINE Bounds<Real> widened(const Bounds<Real>& x, float least, float most) {
  const Real lower = x.lower * select(x.lower > 0.0F, 1.0F - kFunctionSlack, 1.0F + kFunctionSlack);
  const Real upper = x.upper * select(x.upper > 0.0F, 1.0F + kFunctionSlack, 1.0F - kFunctionSlack);
  // In this order they pass on a NaN.
  return {max(Real(least), lower), min(Real(most), upper)};
}

template <class Real>
SPALL_CALL Bounds<Real> at_ends(Operation operation, const Bounds<Real>& x) {
  return known_if(x.known(), spanning(function_of(operation, x.lower, x.lower),
                                      function_of(operation, x.upper, x.upper)));
}

/// An operand that stands still, as max(t - 5, 0) does at first, has one result and needs no slack.
template <class Real>
SPALL_CALL Bounds<Real> of_monotone(Operation operation, const Bounds<Real>& x, float least, float most) {
  const Bounds<Real> ends = at_ends(operation, x);
  return pick(x.lower == x.upper, ends, widened(ends, least, most));
}

template <class Real>
SPALL_INLINE Bounds<Real> erfc_bounds(const Bounds<Real>& x) {
  // Its error is stated up to 9.1, where it is 7e-38.
  const Bounds<Real> near = of_monotone(Operation::erfc, x, 0.0F, 2.0F);
  const auto far = x.upper > 9.1F && near.known();
  return pick<Real>(far, {0.0F, max(near.upper, kTiny)}, near);
}

/// Whether the angles may include phase + k period, for a whole k.
template <class Real>
SPALL_CALL MaskOf<Real> may_pass(const Bounds<Real>& angle, float phase, float period) {
  const Real size = max(abs(angle.lower), abs(angle.upper));
  const Real doubt = (size + kPi) * 0x1p-21F;
  const Real first = floor((angle.lower - phase - doubt) * (1.0F / period));
  const Real last = floor((angle.upper - phase + doubt) * (1.0F / period));
  return angle.lower < angle.upper && (first < last || size > kLargestAngle);
}

/// Of sin or cos, which is 1 at `crest`.
template <class Real>
SPALL_INLINE Bounds<Real> wave_bounds(Operation operation, const Bounds<Real>& x, float crest) {
  const Bounds<Real> ends = of_monotone(operation, x, -1.0F, 1.0F);
  return known_if<Real>(ends.known(), {select(may_pass(x, crest - kPi, 2 * kPi), -1.0F, ends.lower),
                                       select(may_pass(x, crest, 2 * kPi), 1.0F, ends.upper)});
}

template <class Real>
SPALL_INLINE Bounds<Real> tan_bounds(const Bounds<Real>& x) {
  const Bounds<Real> ends = of_monotone(Operation::tan, x, -kHuge, kHuge);
  return known_if(ends.known(), pick<Real>(may_pass(x, kPi / 2, kPi), {-kHuge, kHuge}, ends));
}

template <class Real>
SPALL_INLINE Bounds<Real> atan2_bounds(const Bounds<Real>& y, const Bounds<Real>& x) {
  const Bounds<Real> corners = spanning(
      function_of(Operation::atan2, y.lower, x.lower), function_of(Operation::atan2, y.lower, x.upper),
      function_of(Operation::atan2, y.upper, x.lower), function_of(Operation::atan2, y.upper, x.upper));
  const auto meets_cut = y.lower < 0.0F && y.upper >= 0.0F && x.lower <= 0.0F;
  return known_if(y.known() && x.known(), pick<Real>(meets_cut, {-kPi, kPi}, widened(corners, -kPi, kPi)));
}

/// It follows the steps of `any_power`.
template <class Real>
SPALL_INLINE Bounds<Real> power_bounds(const Bounds<Real>& x, const Bounds<Real>& y) {
  const Bounds<Real> logarithm = of_monotone(Operation::log, abs(x), -infinity(), infinity());
  const Bounds<Real> size = of_monotone(Operation::exp, y * logarithm, 0.0F, infinity());
  const Bounds<Real> odd{-size.upper, select(x.upper < 0.0F, -size.lower, size.upper)};
  const auto one_whole_exponent = y.lower == y.upper && floor(y.lower) == y.lower;
  return pick(x.lower < 0.0F, known_if(one_whole_exponent && size.known(), pick(is_even(y.lower), size, odd)),
              size);
}

template <class Real>
SPALL_INLINE Bounds<Real> comparison_bounds(Operation operation, const Bounds<Real>& a,
                                            const Bounds<Real>& b) {
  return known_if<Real>(a.known() && b.known(),
                        {function_of(operation, a.upper, b.lower), function_of(operation, a.lower, b.upper)});
}

template <class Real>
SPALL_SHARED Bounds<Real> function_of(Operation operation, Bounds<Real> a, Bounds<Real> b) {
  float least = -infinity();
  float most = infinity();
  switch (operation) {
    case Operation::floor: return at_ends(operation, a);
    case Operation::erfc: return erfc_bounds(a);
    case Operation::sin:
    case Operation::cos: return wave_bounds(operation, a, operation == Operation::sin ? kPi / 2 : 0.0F);
    case Operation::tan: return tan_bounds(a);
    case Operation::atan2: return atan2_bounds(a, b);
    case Operation::power: return power_bounds(a, b);
    case Operation::less:
    case Operation::less_or_equal: return comparison_bounds(operation, a, b);
    case Operation::erf:
    case Operation::tanh:
      least = -1.0F;
      most = 1.0F;
      break;
    default: break;
  }
  return of_monotone(operation, a, least, most);
}

}  // namespace spall::kernel
