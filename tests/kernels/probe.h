// A kernel that reports one function value or one variate for each path, as its failure time. The
// tests and the benchmarks use it to reach the samplers on every back end.
#pragma once

#include "kernels/batch.h"
#include "kernels/formula/operations.h"
#include "kernels/process/load_intensity.h"
#include "kernels/random/gamma.h"

namespace spall::kernel {

struct LaneProbe {
  enum What : u32 {
    kWord,
    kUniform,
    kFineUniform,
    kNormal,
    kExponential,
    kGamma,
    kLogGamma,
    kBeta,
    kLaw,
    kLog,
    kLog1p,
    kExp,
    kExpm1,
    kErfc,
    kNormalFromTail,
    kLawFromTail,
    kTailBound,
    kUniformOfWord,
    kOperation
  };
  What what;
  float first = 0, second = 0;  ///< shapes
  u32 purpose = 0, draw = 0, word = 0;
  u32 arguments = 0;  ///< table offset of the functions' arguments, one for each path from 0
  u32 reported = 1;   ///< 0 to compute and report nothing, for timing
  LoadIntensity intensity = {};
  Operation operation = Operation::exp;  ///< its second operand is `second`

  template <class Real, class Tally>
  SPALL_INLINE void run(const Stream<Real>& stream, const MaskOf<Real>& live, Tally& tally) const {
    const Real value =
        what < kLog
            ? variate(stream, live, tally.table())
            : function(gather(tally.table() + arguments, select(live, stream.path, 0U)), tally.table());
    tally.fail(reported != 0 ? live : live && value == -kHuge, value);
  }

 private:
  template <class Real>
  SPALL_INLINE Real variate(const Stream<Real>& stream, const MaskOf<Real>& live, const float* table) const {
    if (what == kBeta) return draw_beta(Real(first), Real(second), stream, draw, live);
    const auto bits = stream.block(purpose, draw);
    // Half a word at a time, which a float holds exactly.
    if (what == kWord) return to_real(bits.word[word / 2] >> (word % 2 == 0 ? 16 : 0) & 0xffffU);
    if (what == kUniform) return uniform<Real>(bits.word[0]);
    if (what == kFineUniform) return fine_uniform(bits.word[0] & word, stream, purpose, draw);
    if (what == kNormal) return standard_normal<Real>(bits.word[0]);
    if (what == kExponential) return exponential_from(uniform<Real>(bits.word[0]));
    if (what == kLaw) return intensity.law.from_word<Real>(bits.word[0], table);
    const auto gamma = draw_gamma(Real(first), bits.word[0], bits.word[1], {stream, kGrowth, draw}, live);
    return what == kGamma ? gamma.value() : log(gamma.body) + gamma.log_boost;
  }

  template <class Real>
  SPALL_INLINE Real function(const Real& x, const float* table) const {
    switch (what) {
      case kLog: return log(x);
      case kLog1p: return log1p(x);
      case kExp: return exp(x);
      case kExpm1: return expm1(x);
      case kErfc: return erfc(x);
      case kNormalFromTail: return normal_from_tail(x);
      case kLawFromTail: return intensity.law.from_tail(x, table);
      case kOperation: return function_of(operation, x, Real(second));
      case kTailBound: return intensity.tail_bound(x, table);
      default: return uniform<Real>(to_bits(x));
    }
  }
};

SPALL_KERNEL(LaneProbe);

}  // namespace spall::kernel
