// Each sampler against its law, tails included.
#include <bit>

#include "host/models/loads.h"
#include "tests/kernels/probing.h"

namespace spall {
namespace {

using kernel::LaneProbe;
constexpr size_t kDraws = 1'000'000;

TEST(Philox, GivesThePublishedAnswers) {
  // The known-answer vectors of Random123 for philox4x32-10: counter, key, result.
  const std::vector<std::array<kernel::u32, 10>> vectors{
      {0, 0, 0, 0, 0, 0, 0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8},
      {~0U, ~0U, ~0U, ~0U, ~0U, ~0U, 0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd},
      {0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344, 0xa4093822, 0x299f31d0, 0xd16cfe09, 0x94fdcceb,
       0x5001e420, 0x24126ea1}};
  for (const auto& v : vectors) {
    for (kernel::u32 half = 0; half < 8; ++half) {
      Plan plan(TimeGrid{});
      plan.set_kernel(LaneProbe{LaneProbe::kWord, 0, 0, v[2], v[3], half});
      for (Worker& worker : all_workers()) {
        // The last path of all cannot end a range, so that vector is for the scalar function alone.
        const uint64_t path = uint64_t{v[1]} << 32 | v[0];
        const kernel::u32 expected = v[6 + half / 2] >> (half % 2 == 0 ? 16 : 0) & 0xffffU;
        EXPECT_EQ(kernel::philox({v[4], v[5]}, v[0], v[1], v[2], v[3]).word[half / 2], v[6 + half / 2]);
        if (path + 1 == 0) continue;
        EXPECT_EQ(worker.failure_steps(plan, uint64_t{v[5]} << 32 | v[4], {path, path + 1})[0],
                  static_cast<float>(expected))
            << worker.name();
      }
    }
  }
}

TEST(Samplers, UniformsStayInsideTheUnitInterval) {
  const auto ends = probe_at(
      {LaneProbe::kUniformOfWord},
      {std::bit_cast<float>(0U), std::bit_cast<float>(0xffffffffU), std::bit_cast<float>(0xffffff00U)});
  EXPECT_GT(ends[0], 0);
  EXPECT_LT(ends[1], 1);
  EXPECT_LT(ends[2], 1);
  expect_law(probe({LaneProbe::kUniform}, kDraws), normal_cdf);
}

TEST(Samplers, TheSmallestUniformsAreRefined) {
  // The mask forces the first word below 4, where it alone could give only two values.
  expect_law(probe({LaneProbe::kFineUniform, 0, 0, 0, 0, 3}, kDraws),
             [](double z) { return normal_cdf(z) * 0x1p-30; });
}

TEST(Samplers, Normal) { expect_law(probe({LaneProbe::kNormal}, 4 * kDraws), std::identity()); }

TEST(Samplers, Exponential) {
  expect_law(probe({LaneProbe::kExponential}, kDraws), [](double z) { return -std::log(normal_cdf(-z)); });
}

TEST(Samplers, GammaFromTinyToHugeShapes) {
  for (const float shape : {1e-7F, 1e-4F, 0.01F, 0.3F, 0.999F, 1.0F, 2.5F, 30.0F, 1e4F, 1e8F}) {
    SCOPED_TRACE(shape);
    const auto quantile = [&](double z) {
      return z < 0 ? gamma_p_inverse(shape, normal_cdf(z)) : gamma_q_inverse(shape, normal_cdf(-z));
    };
    if (shape > 0.2F) expect_law(probe({LaneProbe::kGamma, shape}, kDraws), quantile);
    // Where the quantile underflows even in double, the first term of the series is exact.
    const auto log_quantile = [&](double z) {
      return quantile(z) > 1e-200 ? std::log(quantile(z))
                                  : (std::log(normal_cdf(z)) + log_gamma(shape + 1.0)) / shape;
    };
    if (shape < 1) expect_law(probe({LaneProbe::kLogGamma, shape}, kDraws), log_quantile);
  }
}

TEST(Samplers, GammaOfShapeZeroIsZero) {
  const auto values = probe({LaneProbe::kGamma, 0}, 10'000);
  EXPECT_EQ(std::count(values.begin(), values.end(), 0.0F), 10'000);
}

TEST(Samplers, Beta) {
  for (const auto& [a, b] : {std::pair{0.5F, 0.5F}, {0.4F, 20.0F}, {3.0F, 7.0F}, {2e4F, 5e4F}}) {
    SCOPED_TRACE(a);
    expect_law(probe({LaneProbe::kBeta, a, b}, kDraws),
               [a = a, b = b](double z) { return beta_quantile(a, b, normal_cdf(z)); });
  }
}

Distribution law_of(const std::string& table) {
  Document document = Document::parse("x = { distribution = " + table + " }", "law");
  return read_quantity(Section(document), "x");
}

const Names kLaws{R"("normal", mean = 3, sd = 2)",
                  R"("normal", mean = 1, cov = 0.75, min = 0)",
                  R"("normal", mean = 0, sd = 1, min = 7, max = 9)",
                  R"("lognormal", mean = 5800, cov = 0.15)",
                  R"("lognormal", log_mean = 0, log_sd = 2, max = 5)",
                  R"("uniform", min = -1, max = 4)",
                  R"("gumbel", mean = 2000, cov = 0.2)",
                  R"("gumbel", location = 10, scale = 3, min = 8)",
                  R"("gev", location = 10, scale = 3, shape = 0.6)",
                  R"("gev", location = 10, scale = 3, shape = -0.4)",
                  R"("weibull", shape = 0.5, scale = 2)",
                  R"("weibull", mean = 17, cov = 0.05)",
                  R"("gamma", shape = 1e-4, scale = 1)",
                  R"("gamma", shape = 0.05, rate = 3)",
                  R"("gamma", mean = 4, cov = 0.5)",
                  R"("gamma", shape = 1e8, scale = 1e-8)",
                  R"("beta", alpha = 0.5, beta = 0.7, min = 0, max = 1)",
                  R"("beta", mean = 0.6, sd = 0.15, min = 0.2, max = 2)",
                  R"("exponential", rate = 1e12)"};

// tests/cli/test_job_files.py checks these laws' quantiles against SciPy.
TEST(Samplers, EveryDistribution) {
  for (const auto& text : kLaws) {
    SCOPED_TRACE(text);
    const Distribution law = law_of(text);
    Plan plan(TimeGrid{});
    LaneProbe kernel{LaneProbe::kLaw};
    kernel.intensity.law = plan.store(law);
    expect_law(probe(kernel, kDraws / 2, plan), [&](double z) { return law.from_score(z); });
  }
}

TEST(Samplers, RareLoadsKeepTheirResolutionAndTheirBound) {
  for (const size_t index : {0, 3, 6, 8, 10, 14}) {
    SCOPED_TRACE(kLaws[index]);
    const Distribution law = law_of(kLaws[index]);
    Plan plan(TimeGrid{});
    LaneProbe kernel{LaneProbe::kLawFromTail};
    kernel.intensity = store_intensity(plan, law);
    const std::vector<float> tails{0.9F, 0.1F, 1e-3F, 1e-6F, 1e-9F, 1e-12F, 1e-15F};
    const std::vector<float> levels = probe_at(kernel, tails, plan);
    kernel.what = LaneProbe::kTailBound;
    const std::vector<float> bounds = probe_at(kernel, levels, plan);
    for (size_t i = 0; i < tails.size(); ++i) {
      EXPECT_NEAR(law.tail(levels[i]) / tails[i], 1, 1e-4);
      EXPECT_GE(bounds[i], tails[i] * (1 - 1e-4));
      EXPECT_LE(bounds[i], tails[i] * 1.2);
    }
  }
}

}  // namespace
}  // namespace spall
