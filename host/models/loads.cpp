#include "host/models/loads.h"

#include "host/numerics/special.h"

namespace spall {
namespace {

double read_growth(const Section& table, const std::string& what, double horizon) {
  const std::string key = what + "_growth";
  const double growth = table.number(key, Range::any, 0);
  if (1 + growth * horizon < -1e-12) {
    table.fail(
        key,
        "{} makes the {} negative after time {:.4g}, within the horizon of {}; it must be {:.4g} or more",
        growth, what, -1 / growth, horizon, -1 / horizon);
  }
  return growth;
}

}  // namespace

kernel::LoadIntensity store_intensity(Plan& plan, const Distribution& law) {
  kernel::LoadIntensity stored{plan.store(law), single(1 / law.scale()), 0};
  if (stored.law.kind == kernel::Law::kExtreme) return stored;
  Values ladder{-kInfinity};
  for (kernel::u32 rung = 1; rung < kernel::kRungs; ++rung)
    ladder.push_back(law.from_score(-normal_quantile(std::exp(rung * double{kernel::kLogRungRatio}))));
  stored.ladder = plan.store(ladder);
  return stored;
}

Loads::Loads(const Section& table, double horizon)
    : intensity(read_quantity(table, "intensity")),
      intensity_growth(read_growth(table, "intensity", horizon)),
      frequency(table.number("frequency", Range::non_negative)),
      frequency_growth(read_growth(table, "frequency", horizon)) {
  if (expected(horizon) > 1e10) {
    table.fail("frequency",
               "gives {:.3g} loads in a life, beyond the limit of 1e10; describe the largest load of each "
               "day instead",
               expected(horizon));
  }
}

}  // namespace spall
