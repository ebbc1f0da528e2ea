#include "host/models/limit_state/process.h"

namespace spall {
namespace {

/// With more, a thousandth of its values would last less than the kernel's tick, and could be missed.
constexpr double kMostSustainedChanges = 1e6;

}  // namespace

ProcessLaw::ProcessLaw(const Section& table, const TimeGrid& grid)
    : kind(static_cast<Kind>(
          table.choice("process", {"pulses", "gamma", "gaussian", "wiener", "sustained"}))) {
  if (kind == Kind::pulses) {
    table.allow({"process", "intensity", "intensity_growth", "frequency", "frequency_growth"});
    loads.emplace(table, grid.horizon);
    if (loads->expected(grid.horizon) > kMaxDrawnLoads)
      table.fail("frequency", "gives {:.3g} pulses in a life, beyond the limit of 1e8",
                 loads->expected(grid.horizon));
  } else if (kind == Kind::sustained) {
    table.allow({"process", "intensity", "frequency"});
    loads.emplace(read_quantity(table, "intensity"), table.number("frequency", Range::non_negative));
    if (loads->expected(grid.horizon) > kMostSustainedChanges) {
      table.fail(
          "frequency",
          "gives {:.3g} changes in a life, beyond the limit of 1e6; so brief a load is one of 'pulses'",
          loads->expected(grid.horizon));
    }
  } else if (kind == Kind::gamma) {
    table.allow({"process", "shape", "scale", "rate", "exponent"});
    shape = table.number("shape", Range::non_negative);
    scale = read_gamma_scale(table);
    exponent = table.number("exponent", Range::positive, 1);
  } else if (kind == Kind::wiener) {
    table.allow({"process", "sd", "drift"});
    sd = table.number("sd", Range::non_negative);
    drift = table.number("drift", Range::any, 0);
  } else {
    table.allow({"process", "mean", "sd", "correlation_time", "correlation"});
    mean = table.number("mean");
    sd = table.number("sd", Range::non_negative);
    correlation_time = table.number("correlation_time", Range::positive);
    place_of_time = table.place("correlation_time");
    if (table.choice("correlation", {"exponential", "squared-exponential"}, 0) == 1) kind = Kind::smooth;
  }
}

double ProcessLaw::rough_value(double time, double score) const {
  if (loads) return loads->intensity.from_score(score) * loads->growth(time);
  if (kind == Kind::wiener) return drift * time + sd * std::sqrt(time) * score;
  if (kind != Kind::gamma) return mean + sd * score;
  const double total = shape * std::pow(time, exponent);
  return scale * std::max(total + std::sqrt(total) * score, 0.0);
}

}  // namespace spall
