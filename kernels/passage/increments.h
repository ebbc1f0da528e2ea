// The Markov processes that move all the time: gamma, Wiener, and exponentially correlated Gaussian.
// Each has one field at a knot, is drawn forwards by `extend`, and between two knots by its `bridge`.
#pragma once

#include "kernels/formula/bounds.h"
#include "kernels/passage/clock.h"
#include "kernels/random/gamma.h"

namespace spall::kernel {

struct GammaGrowth {
  float shape, exponent, scale;

  /// The shape of the rise over a span, in a form that does not cancel for a short one.
  template <class Real>
  SPALL_CALL Real shape_over(const Span<Real>& span) const {
    if (exponent == 1.0F) return min(span.length * shape, 1e30F);
    const Real share = -expm1(log1p(min(span.length / max(span.from, kTiny), 1e36F)) * -exponent);
    return min(power(span.to, exponent) * select(span.from > 0.0F, share, 1.0F) * shape, 1e30F);
  }

  template <class Real, class Words>
  SPALL_CALL Real extend(const Real& from, const Span<Real>& span, Words& words, const DrawSite<Real>& site,
                         const MaskOf<Real>& live) const {
    const auto normal_word = words.next();
    const auto test_word = words.next();
    return fma(draw_gamma(shape_over(span), normal_word, test_word, site, live).value(), Real(scale), from);
  }

  template <class Real>
  SPALL_CALL Real bridge(const Real& from, const Real& to, const Span<Real>& before, const Span<Real>& after,
                         const DrawSite<Real>& site, const MaskOf<Real>& live) const {
    const Real share = draw_beta(shape_over(before), shape_over(after), site.stream, site.draw, live);
    return min(fma(share, to - from, from), to);
  }
};

/// A bridge leaves the range that is given for it with a probability of exp(-this), 7e-13, on each side.
constexpr float kRangeRarity = 28.0F;

/// mean + drift t + sd X. The field X is a Wiener process of unit variance in unit time or, with a `decay`,
/// stationary with unit variance and the correlation exp(-decay lag).
struct Diffusion {
  float mean, drift, sd;
  float decay;
  float reach;  ///< the stationary X passes this within a life as seldom as a bridge leaves its range

  template <class Real>
  SPALL_INLINE Real value(const Real& field, const Real& time) const {
    return fma(field, Real(sd), fma(time, Real(drift), Real(mean)));
  }

  /// Of the value over a span so short that X is like a Wiener process.
  template <class Real>
  SPALL_INLINE Real local_sd(const Real& length) const {
    return sqrt(length * (decay == 0.0F ? 1.0F : 2 * decay)) * sd;
  }

  template <class Real>
  SPALL_CALL Real extend(const Real& from, const Real& length, const Real& normal) const {
    if (decay == 0.0F) return fma(sqrt(length), normal, from);
    const Step<Real> step = step_over(length);
    return fma(sqrt(step.variance), normal, step.kept * from);
  }

  template <class Real>
  SPALL_CALL Real bridge(const Real& from, const Real& to, const Real& before, const Real& after,
                         const Real& normal) const {
    const Step<Real> first = step_over(before);
    const Step<Real> second = step_over(after);
    // The step to the middle, corrected by how far the end lies from what it leads one to expect.
    const Real expected = first.kept * from;
    const Real share =
        first.variance / max(fma(second.kept * second.kept, first.variance, second.variance), kTiny);
    const Real middle = fma(share * second.kept, to - second.kept * expected, expected);
    return fma(sqrt(share * second.variance), normal, middle);
  }

  /// A Wiener bridge of variance v whose ends lie a and b below a level crosses it with probability
  /// exp(-2ab/v). The stationary one scatters less, about a mean that sags towards 0.
  template <class Real>
  SPALL_CALL Bounds<Real> range(const Real& from, const Real& to, const Span<Real>& span) const {
    const Real first = value(from, span.from);
    const Real last = value(to, span.to);
    const Real half_rise = (last - first) * 0.5F;
    const Real spread = local_sd(span.length);
    const Real far = max(abs(from), abs(to));
    const Real decays = span.length * decay;
    // In units of the spread, whose square could leave the range of a float.
    const Real slope = min(abs(half_rise) / max(spread, kTiny), 1e18F);
    const Real excess =
        spread * (kRangeRarity / 2) / (sqrt(fma(slope, slope, Real(kRangeRarity / 2))) + slope);
    const Real beyond = fma(decays * decays, far * (sd / 8), excess);
    Bounds<Real> near{min(first, last) - beyond, max(first, last) + beyond};
    if (decay == 0.0F) return near;
    const Real most = max(far, reach);
    return {max(near.lower, value(-most, span.from)), min(near.upper, value(most, span.from))};
  }

 private:
  template <class Real>
  struct Step {
    Real kept, variance;
  };

  template <class Real>
  SPALL_INLINE Step<Real> step_over(const Real& length) const {
    if (decay == 0.0F) return {1.0F, length};
    const Real lost = -expm1(length * -decay);
    return {1.0F - lost, lost * (2.0F - lost)};
  }
};

}  // namespace spall::kernel
