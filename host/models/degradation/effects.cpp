#include "host/models/degradation/effects.h"

#include "host/base/text.h"

namespace spall {
namespace {

struct Factor {
  std::string name;
  bool logarithm;
};

std::vector<Factor> factors_of(const std::string& product) {
  return map_to_vector(split(product, '*'), [](const std::string& part) {
    const std::string_view text = trim(part);
    const bool logarithm = text.starts_with("log(") && text.ends_with(')');
    return Factor{std::string(logarithm ? trim(text.substr(4, text.size() - 5)) : text), logarithm};
  });
}

double in_kelvin(double temperature, Effect::Unit unit) {
  constexpr double kFreezing = 273.15;
  if (unit == Effect::Unit::kelvin) return temperature;
  return kFreezing + (unit == Effect::Unit::celsius ? temperature : (temperature - 32) / 1.8);
}

}  // namespace

Names Effect::condition_names() const { return map_to_vector(factors_of(of), &Factor::name); }

double Effect::stress(const Conditions& conditions) const {
  double product = 1;
  for (const auto& [name, logarithm] : factors_of(of)) {
    const auto found = conditions.find(name);
    if (found == conditions.end()) {
      refuse("'{}' is not in [conditions]{}", excerpt(name),
             suggest(name, map_to_vector(conditions, [](const auto& entry) { return entry.first; })));
    }
    if (logarithm && found->second <= 0) refuse("log({}) needs a value above 0, got {}", name, found->second);
    product *= logarithm ? std::log(found->second) : found->second;
  }
  return product;
}

double Effect::feature(double stress) const {
  if (form == Form::exponential) return stress - reference;
  if (unit) {
    if (!(std::min(in_kelvin(stress, *unit), in_kelvin(reference, *unit)) > 0))
      refuse("'{}' ({}) and its reference ({}) must be above absolute zero", of, stress, reference);
    return 1 / in_kelvin(reference, *unit) - 1 / in_kelvin(stress, *unit);
  }
  if (!(stress * reference > 0)) {
    refuse("the {} form needs '{}' ({}) and its reference ({}) to have the same sign, and neither to be 0",
           kFormNames[static_cast<size_t>(form)], of, stress, reference);
  }
  return form == Form::power ? std::log(stress / reference) : 1 / reference - 1 / stress;
}

}  // namespace spall
