// Interval arithmetic: bounds on every value that operations.h gives for operands within bounds.
//
// It bounds the single-precision results, not the true ones. Rounding never reverses an order, so the exactly
// rounded operations need no widening. The other functions are widened by their errors. -0 counts as below
// +0, which lets a quotient be bounded where its divisor only touches 0.
#pragma once

#include "kernels/formula/operations.h"

namespace spall::kernel {

template <class Real>
struct Bounds {
  Real lower, upper;

  /// Otherwise the value may be anything, NaN included. That is so if a bound is NaN or both are open, which
  /// is what the arithmetic leaves by itself wherever inf - inf, 0 inf or 0/0 could arise.
  SPALL_INLINE MaskOf<Real> known() const { return is_number(lower + upper); }
  SPALL_INLINE MaskOf<Real> positive() const { return lower > 0.0F && is_number(upper); }
  SPALL_INLINE MaskOf<Real> holds_zero() const { return lower <= 0.0F && upper >= 0.0F; }
};

template <class Real>
SPALL_INLINE MaskOf<Real> has_minus_sign(const Real& x) {
  return to_real(to_bits(x)) < 0.0F;
}

/// min and max that tell the zeros apart. Only the first passes on a NaN, which is enough to lose the bounds.
template <class Real>
SPALL_INLINE Real lower_of(const Real& a, const Real& b) {
  return from_bits(to_bits(min(a, b)) | to_bits(min(b, a)));
}
template <class Real>
SPALL_INLINE Real upper_of(const Real& a, const Real& b) {
  return from_bits(to_bits(max(a, b)) & to_bits(max(b, a)));
}

template <class Real>
SPALL_INLINE Bounds<Real> spanning(const Real& a, const Real& b) {
  return {lower_of(a, b), upper_of(a, b)};
}
template <class Real>
SPALL_INLINE Bounds<Real> spanning(const Real& a, const Real& b, const Real& c, const Real& d) {
  return {lower_of(lower_of(a, b), lower_of(c, d)), upper_of(upper_of(a, b), upper_of(c, d))};
}

template <class Real>
SPALL_INLINE Bounds<Real> known_if(const MaskOf<Real>& known, const Bounds<Real>& x) {
  return {only_if(known, x.lower), x.upper};
}

template <class Real>
SPALL_INLINE Bounds<Real> pick(const MaskOf<Real>& mask, const Bounds<Real>& yes, const Bounds<Real>& no) {
  return {select(mask, yes.lower, no.lower), select(mask, yes.upper, no.upper)};
}

template <class Real>
SPALL_INLINE Bounds<Real> hull(const Bounds<Real>& a, const Bounds<Real>& b) {
  return known_if<Real>(a.known() && b.known(), {lower_of(a.lower, b.lower), upper_of(a.upper, b.upper)});
}

template <class Real>
SPALL_INLINE Bounds<Real> operator-(const Bounds<Real>& x) {
  return {-x.upper, -x.lower};
}
template <class Real>
SPALL_INLINE Bounds<Real> operator+(const Bounds<Real>& a, const Bounds<Real>& b) {
  return {a.lower + b.lower, a.upper + b.upper};
}
template <class Real>
SPALL_INLINE Bounds<Real> operator-(const Bounds<Real>& a, const Bounds<Real>& b) {
  return {a.lower - b.upper, a.upper - b.lower};
}
template <class Real>
SPALL_INLINE Bounds<Real> operator*(const Bounds<Real>& a, const Bounds<Real>& b) {
  return spanning(a.lower * b.lower, a.lower * b.upper, a.upper * b.lower, a.upper * b.upper);
}
template <class Real>
SPALL_INLINE Bounds<Real> operator/(const Bounds<Real>& a, const Bounds<Real>& b) {
  const auto one_sign = !has_minus_sign(from_bits(to_bits(b.lower) ^ to_bits(b.upper)));
  return known_if(one_sign,
                  spanning(a.lower / b.lower, a.lower / b.upper, a.upper / b.lower, a.upper / b.upper));
}

template <class Real>
SPALL_INLINE Bounds<Real> abs(const Bounds<Real>& x) {
  const Real nearest = abs(max(max(x.lower, -x.upper), 0.0F));
  return known_if<Real>(x.known(), {nearest, max(abs(x.lower), abs(x.upper))});
}

template <class Real>
SPALL_INLINE Bounds<Real> square_of(const Bounds<Real>& x) {
  const Bounds<Real> size = abs(x);
  return {size.lower * size.lower, size.upper * size.upper};
}

template <class Real>
SPALL_INLINE Bounds<Real> sqrt(const Bounds<Real>& x) {
  return {sqrt(x.lower), sqrt(x.upper)};
}

template <class Real>
SPALL_INLINE Bounds<Real> most_of(const Bounds<Real>& a, const Bounds<Real>& b) {
  // Of two zeros, max gives the second.
  const Real lower = upper_of(a.lower, b.lower);
  const auto minus_zero = lower == 0.0F && has_minus_sign(b.lower) && b.upper >= 0.0F;
  return known_if<Real>(a.known() && b.known(),
                        {select(minus_zero, -0.0F, lower), upper_of(a.upper, b.upper)});
}
template <class Real>
SPALL_INLINE Bounds<Real> least_of(const Bounds<Real>& a, const Bounds<Real>& b) {
  return -most_of(-a, -b);
}

template <class Real>
SPALL_INLINE Bounds<Real> choose(const Bounds<Real>& condition, const Bounds<Real>& yes,
                                 const Bounds<Real>& no) {
  const auto always_no = condition.lower == 0.0F && condition.upper == 0.0F;
  return known_if(condition.known(), pick(always_no, no, pick(condition.holds_zero(), hull(yes, no), yes)));
}

}  // namespace spall::kernel
