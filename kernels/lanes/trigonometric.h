// The circular and hyperbolic functions and erf, with the same bits on every back end, as in elementary.h.
#pragma once

#include "kernels/lanes/elementary.h"

namespace spall::kernel {

constexpr float kPi = 3.14159265F;
/// Up to this size an angle is reduced without loss. Beyond it, the error is like a change of 2e-7 of the
/// angle.
constexpr float kLargestAngle = 1e6F;

/// The size of the first, with the sign of the second.
template <class Real>
SPALL_INLINE Real with_sign_of(const Real& size, const Real& sign) {
  return from_bits(to_bits(size) | (to_bits(sign) & 0x80000000U));
}

/// sin(x + quarters pi/2), for a finite x and a whole number of quarters.
template <class Real>
SPALL_CALL Real turned_sine(const Real& x, float quarters) {
  // pi/2 is in three parts, which hold 72 bits. Rounding may pick the second nearest multiple.
  const Real n = floor(fma(x, Real(0.636619772F), Real(0.5F)));
  const Real r =
      clamp(fma(n, Real(1.71512451e-15F), fma(n, Real(4.37113883e-8F), fma(n, Real(-1.57079637F), x))), -0.9F,
            0.9F);
  const Real square = r * r;
  const Real sine = fma(polynomial(square, -0.166666403F, 0.00833134819F, -0.000194168984F) * square, r, r);
  const Real cosine = polynomial(square, 1.0F, -0.5F, 0.0416665673F, -0.00138852361F, 2.42630103e-05F);

  const auto quadrant = to_word(fma(floor(n * 0.25F), Real(-4.0F), n) + quarters);
  const Real value = select(to_real(quadrant & 1U) > 0.0F, cosine, sine);
  return from_bits(to_bits(value) ^ (quadrant & 2U) << 30);
}

/// sin and cos have a relative error under 2e-7 up to kLargestAngle, and tan under 4e-7. x is finite.
template <class Real>
SPALL_INLINE Real sin(const Real& x) {
  return turned_sine(x, 0.0F);
}
template <class Real>
SPALL_INLINE Real cos(const Real& x) {
  return turned_sine(x, 1.0F);
}
template <class Real>
SPALL_INLINE Real tan(const Real& x) {
  return clamp(sin(x) / cos(x), -kHuge, kHuge);
}

/// The angle of the point (x, y), with a relative error under 3e-7. A zero has no sign here: the angle is 0
/// at the origin and pi along the negative axis. Neither argument is NaN.
template <class Real>
SPALL_CALL Real atan2(const Real& y, const Real& x) {
  const Real small = min(abs(x), abs(y));
  const Real large = max(abs(x), abs(y));
  const Real ratio = select(small == 0.0F, 0.0F, select(small == large, 1.0F, small / large));
  const Real square = ratio * ratio;
  Real angle = fma(polynomial(square, -0.333331674F, 0.199941367F, -0.142142087F, 0.106789395F,
                              -0.0758057609F, 0.0435535163F, -0.0165811684F, 0.00297458656F) *
                       square,
                   ratio, ratio);
  angle = select(abs(y) > abs(x), kPi / 2 - angle, angle);
  angle = select(x < 0.0F, kPi - angle, angle);
  return select(y < 0.0F, -angle, angle);
}

/// asin and acos have a relative error under 4e-7 on [-1, 1].
template <class Real>
SPALL_INLINE Real asin(const Real& x) {
  return atan2(x, sqrt((1.0F - x) * (1.0F + x)));
}
template <class Real>
SPALL_INLINE Real acos(const Real& x) {
  return atan2(sqrt((1.0F - x) * (1.0F + x)), x);
}

/// Relative error under 5e-7.
template <class Real>
SPALL_INLINE Real tanh(const Real& x) {
  const Real rise = expm1(min(abs(x), 20.0F) * 2.0F);
  return with_sign_of(rise / (rise + 2.0F), x);
}

/// Relative error under 3e-7.
template <class Real>
SPALL_INLINE Real erf(const Real& x) {
  const Real size = min(abs(x), 5.0F);
  const Real near_zero = size * polynomial(size * size, 1.12837911F, -0.37612626F, 0.112835854F,
                                           -0.0268538129F, 0.00518832775F, -0.000801019371F, 7.85386073e-05F);
  return with_sign_of(select(size < 1.0F, near_zero, 1.0F - erfc(size)), x);
}

}  // namespace spall::kernel
