#include "host/job/law_forms.h"

#include <numbers>

#include "host/job/quantity.h"
#include "host/numerics/calculus.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

using Family = Distribution::Family;

constexpr size_t kMostListedValues = 100'000;

Interval read_bounds(const Section& law, std::optional<double> low = {}, std::optional<double> high = {}) {
  const Interval bounds{law.number("min", Range::any, low), law.number("max", Range::any, high)};
  if (bounds.upper < bounds.lower)
    law.fail("max", "must not be below min ({}), got {}", bounds.lower, bounds.upper);
  return bounds;
}

Distribution lognormal(double log_mean, double log_sd) {
  return log_sd > 0 ? Distribution(Family::lognormal, 0, std::exp(log_mean), log_sd)
                    : Distribution(std::exp(log_mean));
}

Distribution weibull_from_moments(const Section& /*law*/, LawMoments given) {
  const auto excess = [&](double log_shape) {
    const double inverse = std::exp(-log_shape);
    return log_gamma(1 + 2 * inverse) - 2 * log_gamma(1 + inverse) -
           std::log1p(square(given.sd / given.mean));
  };
  const double shape = std::exp(find_root(excess, -4, 16, 1e-13));
  return {Family::weibull, 0, given.mean * std::exp(-log_gamma(1 + 1 / shape)), shape};
}

Distribution beta_from_moments(const Section& law, LawMoments given) {
  const auto [low, high] = read_bounds(law, 0, 1);
  if (given.mean <= low || given.mean >= high)
    law.fail("mean", "must lie between min ({}) and max ({}), got {}", low, high, given.mean);
  const double widest = std::sqrt((given.mean - low) * (high - given.mean));
  if (given.sd >= widest)
    law.fail(law.one_of({"sd", "cov"}),
             "a beta law with this mean and these bounds has an sd below {:.4g}, got {:.4g}", widest,
             given.sd);
  const double total = square(widest / given.sd) - 1;
  if (total > 1e9) return {Family::normal, given.mean, given.sd};  // the same to 1e-4, and far quicker
  const double share = (given.mean - low) / (high - low);
  return {Family::beta, low, high - low, share * total, (1 - share) * total};
}

/// It is the GEV law of shape 1/shape whose support starts at 0.
Distribution frechet(double shape, double scale) {
  return {Family::extreme, scale, scale / shape, 1 / shape};
}

Distribution frechet_from_moments(const Section& /*law*/, LawMoments given) {
  const auto excess = [&](double inverse) {
    return log_gamma(1 - 2 * inverse) - 2 * log_gamma(1 - inverse) -
           std::log1p(square(given.sd / given.mean));
  };
  const double inverse = find_root(excess, 1e-10, 0.5 - 1e-12, 1e-15);
  return frechet(1 / inverse, given.mean * std::exp(-log_gamma(1 - inverse)));
}

/// `side` is 1 for maxima and -1 for minima.
Distribution gumbel_from_moments(Family family, double side, LawMoments given) {
  const double scale = given.sd * std::sqrt(6.0) / std::numbers::pi;
  return {family, given.mean - side * std::numbers::egamma * scale, scale};
}

Distribution rayleigh(double scale) { return {Family::weibull, 0, std::numbers::sqrt2 * scale, 2}; }

Distribution read_triangular(const Section& law) {
  const auto [low, high] = read_bounds(law);
  const double mode = law.number("mode");
  if (mode < low || mode > high)
    law.fail("mode", "must lie between min ({}) and max ({}), got {}", low, high, mode);
  return high > low ? Distribution(Family::triangular, low, high - low, (mode - low) / (high - low))
                    : Distribution(low);
}

Distribution read_log_uniform(const Section& law) {
  const auto [low, high] = read_bounds(law);
  law.check("min", low, Range::positive);
  return high > low ? Distribution(Family::log_uniform, 0, low, std::log(high / low)) : Distribution(low);
}

double read_degrees(const Section& law) {
  // With fewer, a tail of 1e-10 lies beyond the range of single precision.
  constexpr double kLeastDegrees = 0.5;
  const double degrees = law.number("degrees", Range::positive);
  if (degrees < kLeastDegrees) law.fail("degrees", "must be {} or more, got {}", kLeastDegrees, degrees);
  return degrees;
}

Distribution read_student(const Section& law) {
  const double degrees = read_degrees(law);
  return {Family::student, law.number("location", Range::any, 0), law.number("scale", Range::non_negative, 1),
          degrees};
}

Distribution read_log_student(const Section& law) {
  if (!law.has("min") || !law.has("max"))
    law.fail("", "give 'min' and 'max', as the tails of a log-student law pass the range of any number");
  law.check("min", law.number("min") - (law.has("shift") ? law.number("shift") : 0), Range::positive);
  return {Family::log_student, 0, law.number("median", Range::positive),
          law.number("log_scale", Range::positive), read_degrees(law)};
}

Distribution read_g_and_h(const Section& law) {
  constexpr double kMostSkew = 5;
  const double g = law.number("g", Range::any, 0);
  const double h = law.number("h", Range::non_negative, 0);
  if (std::abs(g) > kMostSkew) law.fail("g", "must lie between -{0} and {0}, got {1}", kMostSkew, g);
  if (h > 1) law.fail("h", "must not be above 1, got {}", h);
  return {Family::g_and_h, law.number("median"), law.number("scale", Range::non_negative), g, h};
}

Distribution read_empirical(const Section& law) {
  for (const char* bound : {"min", "max"}) {
    if (law.has(bound)) law.fail(bound, "an empirical law is not truncated; leave out the values instead");
  }
  if (const Json* list = law.find("values");
      list != nullptr && (list->empty() || list->size() > kMostListedValues))
    law.fail("values", "must list from 1 to {} values, got {}", with_commas(kMostListedValues), list->size());
  return Distribution::empirical(law.numbers("values"));
}

}  // namespace

const std::vector<LawForm>& law_forms() {
  using Law = const Section&;
  constexpr Range kPositive = Range::positive;
  constexpr Range kSpread = Range::non_negative;
  static const std::vector<LawForm> all = {
      {"normal",
       {},
       false,
       false,
       nullptr,
       [](Law, LawMoments m) { return Distribution(Family::normal, m.mean, m.sd); }},
      {"lognormal",
       {"log_mean", "log_sd"},
       true,
       false,
       [](Law law) { return lognormal(law.number("log_mean"), law.number("log_sd", kSpread)); },
       [](Law, LawMoments m) {
         const double variance = std::log1p(square(m.sd / m.mean));
         return lognormal(std::log(m.mean) - variance / 2, std::sqrt(variance));
       }},
      {"uniform",
       {"min", "max"},
       false,
       true,
       [](Law law) {
         const auto [low, high] = read_bounds(law);
         return Distribution(Family::uniform, low, high - low);
       },
       [](Law, LawMoments m) {
         return Distribution(Family::uniform, m.mean - std::numbers::sqrt3 * m.sd,
                             2 * std::numbers::sqrt3 * m.sd);
       }},
      {"gumbel",
       {"location", "scale"},
       false,
       false,
       [](Law law) {
         return Distribution(Family::extreme, law.number("location"), law.number("scale", kSpread));
       },
       [](Law, LawMoments m) { return gumbel_from_moments(Family::extreme, 1, m); }},
      {"gumbel-min",
       {"location", "scale"},
       false,
       false,
       [](Law law) {
         return Distribution(Family::gumbel_min, law.number("location"), law.number("scale", kSpread));
       },
       [](Law, LawMoments m) { return gumbel_from_moments(Family::gumbel_min, -1, m); }},
      {"gev",
       {"location", "scale", "shape"},
       false,
       false,
       [](Law law) {
         const double shape = law.number("shape");
         return Distribution(Family::extreme, law.number("location"), law.number("scale", kSpread),
                             std::abs(shape) < 1e-12 ? 0 : shape);
       },
       nullptr},
      {"weibull",
       {"shape", "scale"},
       true,
       false,
       [](Law law) {
         return Distribution(Family::weibull, 0, law.number("scale", kPositive),
                             law.number("shape", kPositive));
       },
       weibull_from_moments},
      {"gamma",
       {"shape", "scale", "rate"},
       true,
       false,
       [](Law law) {
         return Distribution(Family::gamma, 0, read_gamma_scale(law), law.number("shape", kPositive));
       },
       [](Law, LawMoments m) {
         return Distribution(Family::gamma, 0, m.sd * m.sd / m.mean, square(m.mean / m.sd));
       }},
      {"beta",
       {"alpha", "beta"},
       false,
       true,
       [](Law law) {
         const auto [low, high] = read_bounds(law, 0, 1);
         return Distribution(Family::beta, low, high - low, law.number("alpha", kPositive),
                             law.number("beta", kPositive));
       },
       beta_from_moments},
      {"exponential",
       {"rate"},
       true,
       false,
       [](Law law) { return Distribution(Family::weibull, 0, 1 / law.number("rate", kPositive), 1); },
       [](Law, LawMoments m) { return Distribution(Family::weibull, 0, m.mean, 1); }},
      {"rayleigh",
       {"scale"},
       true,
       false,
       [](Law law) { return rayleigh(law.number("scale", kPositive)); },
       [](Law, LawMoments m) { return rayleigh(m.mean * std::sqrt(2 / std::numbers::pi)); }},
      {"frechet",
       {"shape", "scale"},
       true,
       false,
       [](Law law) { return frechet(law.number("shape", kPositive), law.number("scale", kPositive)); },
       frechet_from_moments},
      {"triangular", {"min", "mode", "max"}, false, true, read_triangular, nullptr},
      {"log-uniform", {"min", "max"}, false, true, read_log_uniform, nullptr},
      {"student", {"degrees", "location", "scale"}, false, false, read_student, nullptr},
      {"log-student", {"median", "log_scale", "degrees"}, true, false, read_log_student, nullptr},
      {"g-and-h", {"median", "scale", "g", "h"}, false, false, read_g_and_h, nullptr},
      {"empirical", {"values"}, false, true, read_empirical, nullptr},
  };
  return all;
}

}  // namespace spall
