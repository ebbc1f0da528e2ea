#include "host/models/chloride/threshold.h"

#include "host/models/chloride/laws.h"
#include "host/numerics/special.h"

namespace spall {

std::optional<Input> choose_closed_input(const Ingress& ingress, const RandomInputs& inputs,
                                         const std::vector<Input>& candidates,
                                         const std::function<double(Input, double)>& from_score) {
  std::optional<Input> closed;
  double most = 0;
  for (const Input input : candidates) {
    // Depths count twice, as they are squared.
    const bool is_depth = input.index == ingress.cover.index || input.index == ingress.convection.index;
    const double size = is_depth ? from_score(ingress.cover, 0) / 2 : from_score(input, 0);
    const double sway = (from_score(input, 1) - from_score(input, -1)) / std::max(size, 1e-300);
    if (sway > most && !inputs.correlated(input)) std::tie(most, closed) = std::pair(sway, input);
  }
  return closed;
}

StartThreshold start_threshold(const Ingress& ingress, std::optional<Input> closed, Values values) {
  const auto is_closed = [&](Input input) { return closed->index == input.index; };
  const auto always = [](bool started) {
    return StartThreshold{true, [started](double) { return started ? kInfinity : -kInfinity; }};
  };
  if (!closed) {
    const double start = std::log(ingress.initiation_time(values) / ingress.reference_age);
    return {true, [start](double time) { return start <= time ? kInfinity : -kInfinity; }};
  }

  const double initial = values[ingress.initial.index];
  const double rise = values[ingress.critical.index] - initial;
  const double cover = values[ingress.cover.index];
  const double skin = values[ingress.convection.index];
  const double depth = cover - skin;
  const double surface = values[ingress.surface.index];
  if (is_closed(ingress.diffusion)) values[ingress.diffusion.index] = 1;
  const auto length = [first = std::sqrt(ingress.spread(values)), half = ingress.power(values) / 2](
                          double log_age) { return first * std::exp(half * log_age); };
  const auto share = [=](double log_age) { return ingress_share(depth, length(log_age)); };
  if (is_closed(ingress.critical))
    return {true, [=](double time) { return std::lerp(initial, std::max(initial, surface), share(time)); }};
  if (rise <= 0) return always(true);
  if (is_closed(ingress.surface)) return {false, [=](double time) { return initial + rise / share(time); }};
  if (surface <= values[ingress.critical.index]) return always(false);

  const auto reached = [=, front = erfc_inverse(rise / (surface - initial))](double log_age) {
    return front * length(log_age);
  };
  if (is_closed(ingress.cover)) return {true, [=](double time) { return skin + reached(time); }};
  if (is_closed(ingress.convection)) return {false, [=](double time) { return cover - reached(time); }};
  if (depth <= 0) return always(true);
  return {false, [=](double time) { return square(depth / reached(time)); }};
}

}  // namespace spall
