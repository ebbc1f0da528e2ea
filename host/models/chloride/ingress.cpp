#include "host/models/chloride/ingress.h"

#include "host/base/log.h"
#include "host/base/units.h"
#include "host/models/chloride/laws.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

Input read_ageing(const Section& table, RandomInputs& inputs) {
  const std::string key =
      table.one_of({"ageing", "water_cement"}) == "water_cement" ? "water_cement" : "ageing";
  const Distribution law = read_ageing_law(table, key);
  if (law.is_constant() && law.location() >= 1 - 1e-12) {
    if (key == "ageing") table.fail(key, "must be below 1, got {}", law.location());
    table.fail(
        key, "gives an ageing exponent of {:.4g} (2.5 w/c - 0.6), which must be below 1; keep w/c below 0.64",
        law.location());
  }
  return inputs.add(table.dotted(key), law);
}

void warn_of_units(const Section& table, const std::string& key, double value, Interval usual,
                   std::string_view unit) {
  if (value < usual.lower || value > usual.upper) {
    warn("{}: {:.4g} is outside the usual {:g} to {:g}; check that the unit is {}", table.place(key), value,
         usual.lower, usual.upper, unit);
  }
}

}  // namespace

Ingress::Ingress(const Section& root, const TimeGrid& grid, RandomInputs& inputs) {
  const Section table =
      root.table("chloride", {"cover_mm", "surface", "critical", "diffusion_m2_s", "ageing", "water_cement",
                              "diffusion_law", "reference_age_days", "initial", "convection_mm",
                              "temperature_k", "activation_k", "reference_temperature_k"});
  cover = inputs.read(table, "cover_mm", Range::non_negative);
  surface = inputs.read(table, "surface", Range::non_negative);
  critical = inputs.read(table, "critical", Range::non_negative);
  diffusion = inputs.read(table, "diffusion_m2_s", Range::non_negative);
  ageing = read_ageing(table, inputs);
  initial = inputs.read(table, "initial", Range::non_negative, 0);
  convection = inputs.read(table, "convection_mm", Range::non_negative, 0);
  integrated = table.choice("diffusion_law", {"apparent", "integrated"}, 0) == 1;
  const double days = table.number("reference_age_days", Range::positive, 28);
  reference_age = days / kDaysPerYear / grid.years_per_unit(root);
  to_mm2_per_reference_age = 1e6 * days * kSecondsPerDay;

  if (table.has("temperature_k")) {
    activation = inputs.read(table, "activation_k", Range::any, 4800);  // the mean in fib Bulletin 34
    temperature = inputs.read(table, "temperature_k", Range::positive);
    inverse_reference_temperature = 1 / table.number("reference_temperature_k", Range::positive, 293);
    warn_of_units(table, "temperature_k", inputs[temperature].median(), {230, 350}, "kelvin");
    warn_of_units(table, "reference_temperature_k", 1 / inverse_reference_temperature, {230, 350}, "kelvin");
  } else {
    for (const char* key : {"activation_k", "reference_temperature_k"}) {
      if (!table.has(key)) continue;
      read_quantity(table, key);
      warn("{}: has no effect without temperature_k", table.place(key));
    }
  }
  warn_of_units(table, "cover_mm", inputs[cover].median(), {5, 500}, "mm");
  warn_of_units(table, "diffusion_m2_s", inputs[diffusion].median(), {1e-15, 1e-9}, "m2/s");
}

kernel::ChlorideIngress Ingress::store(Plan& plan, const RandomInputs& inputs) const {
  kernel::ChlorideIngress stored{};
  stored.cover_mm = plan.input(inputs, cover);
  stored.surface = plan.input(inputs, surface);
  stored.critical = plan.input(inputs, critical);
  stored.diffusion = plan.input(inputs, diffusion, to_mm2_per_reference_age);
  stored.ageing = plan.input(inputs, ageing);
  stored.initial = plan.input(inputs, initial);
  stored.convection_mm = plan.input(inputs, convection);
  if (inverse_reference_temperature != 0) {
    stored.activation_k = plan.input(inputs, activation);
    stored.temperature_k = plan.input(inputs, temperature);
  }
  stored.inverse_reference_temperature = single(inverse_reference_temperature);
  stored.integrated = integrated ? 1 : 0;
  if (!inputs[ageing].is_constant()) {
    stored.held_cell = plan.add_counter("ageing_held_paths",
                                        "drew an ageing exponent of 1 or more, which was held just below 1");
  }
  return stored;
}

kernel::ContentReadings Ingress::store_contents(Plan& plan, const Observations& observations) const {
  std::vector<kernel::ContentReading> readings;
  for (const size_t number : observations.quantity_probes()) {
    const Probe& probe = observations.probes[number];
    if (probe.of == kContent)
      readings.push_back(
          {static_cast<kernel::u32>(number), single(probe.depth_mm), single(probe.time / reference_age)});
  }
  return {plan.store_records(readings), static_cast<kernel::u32>(readings.size())};
}

double Ingress::power(const Values& values) const {
  return 1 - std::min<double>(values[ageing.index], kernel::kMaxAgeing);
}

double Ingress::spread(const Values& values) const {
  double result = 4 * std::max(values[diffusion.index], 0.0) * to_mm2_per_reference_age;
  if (inverse_reference_temperature != 0) {
    result *= std::exp(std::min(
        values[activation.index] * (inverse_reference_temperature - 1 / values[temperature.index]), 88.0));
  }
  return integrated ? result / power(values) : result;
}

double Ingress::content(const Values& values, double time) const {
  const double depth = values[cover.index] - values[convection.index];
  const double length = std::sqrt(spread(values) * std::pow(time / reference_age, power(values)));
  return std::lerp(values[initial.index], values[surface.index], ingress_share(depth, length));
}

double Ingress::initiation_time(const Values& values) const {
  const double rise = values[critical.index] - values[initial.index];
  const double depth = values[cover.index] - values[convection.index];
  if (rise <= 0) return 0;
  if (values[surface.index] <= values[critical.index]) return kInfinity;
  if (depth <= 0) return 0;
  const double reach = erfc_inverse(rise / (values[surface.index] - values[initial.index]));
  return reference_age * std::pow(square(depth / reach) / spread(values), 1 / power(values));
}

double Ingress::depth_margin(const Values& values, double time) const {
  const double ratio = (values[critical.index] - values[initial.index]) /
                       std::max(values[surface.index] - values[initial.index], 1e-30);
  // Past a ratio of 1 the front goes on along its tangent, out of the concrete.
  const double reach =
      ratio < 1 ? erfc_inverse(std::max(ratio, 1e-300)) : (1 - std::min(ratio, 1e6)) * 0.886226925;
  return values[cover.index] - values[convection.index] -
         reach * std::sqrt(spread(values) * std::pow(time / reference_age, power(values)));
}

}  // namespace spall
