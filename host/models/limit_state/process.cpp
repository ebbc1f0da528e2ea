#include "host/models/limit_state/process.h"

#include "host/base/log.h"

namespace spall {

ProcessLaw::ProcessLaw(const Section& table, const TimeGrid& grid) {
  using kernel::UserProcess;
  stored_.kind = static_cast<UserProcess::Kind>(table.choice("process", {"pulses", "gamma", "gaussian"}));
  if (stored_.kind == UserProcess::kPulses) {
    pulses.emplace(table.allow({"process", "intensity", "intensity_growth", "frequency", "frequency_growth"}),
                   grid.horizon);
    if (pulses->expected(grid.horizon) > kMaxDrawnLoads) {
      table.fail("frequency", "gives {:.3g} pulses in a life, beyond the limit of 1e8",
                 pulses->expected(grid.horizon));
    }
    stored_.arrivals = pulses->arrivals(grid.horizon);
    stored_.intensity_growth = single(pulses->intensity_growth);
  } else if (stored_.kind == UserProcess::kGamma) {
    table.allow({"process", "shape", "scale", "rate", "exponent"});
    stored_.shape = single(table.number("shape", Range::non_negative));
    stored_.scale = single(read_gamma_scale(table));
    stored_.exponent = single(table.number("exponent", Range::positive, 1));
  } else {
    read_gaussian(table.allow({"process", "mean", "sd", "correlation_time", "correlation"}), grid);
  }
}

void ProcessLaw::read_gaussian(const Section& table, const TimeGrid& grid) {
  stored_.mean = single(table.number("mean"));
  stored_.scale = single(table.number("sd", Range::non_negative));
  const double time = table.number("correlation_time", Range::positive);
  const bool smooth = table.choice("correlation", {"exponential", "squared-exponential"}, 0) == 1;
  const auto correlation = [&](double lag) {
    return single(std::exp(-std::min(std::pow(lag / time, smooth ? 2 : 1), 60.0)));
  };
  const double last_step = grid.horizon - grid.step * static_cast<double>(grid.points() - 1);
  // At four correlation times to a step, the smooth process is white noise on the grid.
  stored_.gaussian = {correlation(grid.step), correlation(last_step),
                      smooth && grid.step < 4 * time ? single(kernel::kLatticeDensity / time) : 0};
  const double finest = time / (smooth ? 4 : 10);
  if (grid.step > finest * (1 + 1e-9)) {
    warn(
        "{}: the time step of {} is too coarse for it, so peaks between the points are missed and Pf comes "
        "out low; "
        "use a step of {:.3g} or less",
        table.place("correlation_time"), grid.step, finest);
  }
}

kernel::UserProcess ProcessLaw::store(Plan& plan) const {
  kernel::UserProcess stored = stored_;
  if (pulses) stored.intensity = plan.store(pulses->intensity);
  return stored;
}

}  // namespace spall
