#include "host/job/quantity.h"

#include "host/base/text.h"
#include "host/job/law_forms.h"

namespace spall {
namespace {

bool has_one_parameter(const LawForm& form) { return form.name == "exponential" || form.name == "rayleigh"; }

double read_shift(const Section& law, const LawForm& form) {
  if (!law.has("shift")) return 0;
  if (!form.positive)
    law.fail("shift", "is for laws that start at 0; a {} law is moved by its own keys", form.name);
  return law.number("shift");
}

/// The user gives those of the quantity. These are of its excess over the shift.
LawMoments read_moments(const Section& law, const LawForm& form, double shift) {
  const double mean = law.number("mean", form.positive && shift == 0 ? Range::positive : Range::any);
  if (form.positive && mean <= shift)
    law.fail("mean", "includes the shift, so it must be above {}, got {}", shift, mean);
  if (has_one_parameter(form)) return {mean - shift, mean - shift};
  const std::string spread = law.one_of({"sd", "cov"});
  if (spread.empty()) law.fail("", "give 'sd' or 'cov' beside 'mean'");
  const double value = law.number(spread, Range::non_negative);
  if (spread == "cov" && mean == 0 && value > 0)
    law.fail("cov", "has no meaning with a mean of 0; give 'sd'");
  return {mean - shift, spread == "sd" ? value : value * std::abs(mean)};
}

Distribution read_untruncated(const Section& law, const LawForm& form) {
  const Names moment_keys = has_one_parameter(form) ? Names{"mean"} : Names{"mean", "sd", "cov"};
  const auto first_given = [&](const Names& keys) {
    const auto found = std::find_if(keys.begin(), keys.end(), [&](const auto& key) { return law.has(key); });
    return found == keys.end() ? "" : *found;
  };
  const std::string moment = first_given(moment_keys);
  const std::string own = first_given(form.own_keys);
  if (form.from_moments == nullptr && !moment.empty())
    law.fail(moment, "a {} law is given only by {}", form.name, join(form.own_keys));

  Names allowed{"distribution", "min", "max", "shift"};
  allowed.insert(allowed.end(), form.own_keys.begin(), form.own_keys.end());
  allowed.insert(allowed.end(), moment_keys.begin(), moment_keys.end());
  law.allow(allowed);
  if (!moment.empty() && !own.empty())
    law.fail(own, "'{}' and '{}' mix two ways of giving a {} law; keep one", moment, own, form.name);
  const double shift = read_shift(law, form);
  if (!own.empty() || form.from_moments == nullptr) return form.from_own_keys(law).affine(1, shift);
  const LawMoments moments = read_moments(law, form, shift);
  // Single precision cannot tell a narrower law from a constant.
  if (moments.sd <= 1e-9 * std::abs(moments.mean)) return Distribution(moments.mean + shift);
  return form.from_moments(law, moments).affine(1, shift);
}

}  // namespace

double read_gamma_scale(const Section& section) {
  const std::string key = section.one_of({"scale", "rate"});
  if (key.empty()) section.fail("", "give 'scale' or 'rate'");
  const double value = section.number(key, Range::positive);
  return key == "scale" ? value : 1 / value;
}

Distribution read_quantity(const Section& section, const std::string& key, Range range,
                           std::optional<double> fallback) {
  const Json* given = section.find(key);
  if (given == nullptr || !given->is_object()) return Distribution(section.number(key, range, fallback));

  const Section law = section.table(key);
  const LawForm& form = law_forms()[law.choice("distribution", map_to_vector(law_forms(), &LawForm::name))];
  Distribution distribution = read_untruncated(law, form);
  if (!form.bounded && (law.has("min") || law.has("max"))) {
    const double low = law.has("min") ? law.number("min") : -kInfinity;
    const double high = law.has("max") ? law.number("max") : kInfinity;
    if (high <= low) law.fail("max", "must be above min ({}), got {}", low, high);
    distribution = distribution.truncated(low, high);
    if (!(distribution.kept() > 1e-100))
      law.fail(law.has("min") ? "min" : "max", "truncation leaves nothing of this law");
  }
  // The median of a very skewed law may underflow.
  const double median = distribution.median();
  const bool above_zero = form.positive && !distribution.is_constant() && !law.has("shift");
  section.check(key, above_zero ? std::max(median, 1e-30) : median, range, "its median ");
  section.check(key, distribution.scale(), Range::any, "its scale ");
  return distribution;
}

}  // namespace spall
