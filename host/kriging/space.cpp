#include "host/kriging/space.h"

namespace spall::kriging {

Space::Space(const RandomInputs& inputs, const TimeGrid& grid, const MarginInTime& margin)
    : inputs_(inputs),
      tables_(inputs),
      checks_(margin.checks),
      is_plain_(margin.is_plain),
      times_(grid.times_from_zero()),
      steps_(map_to_vector(times_, [&](double time) { return time / grid.horizon; })),
      centres_(std::ssize(inputs.random())),
      spreads_(centres_.size()) {
  for (const Input input : inputs.random()) {
    const Distribution& law = inputs[input];
    const auto row = static_cast<Index>(inputs.row(input));
    const double spread = (law.from_score(2) - law.from_score(-2)) / 4;
    centres_[row] = law.median();
    spreads_[row] = spread > 0 ? spread : law.sd();
  }
}

std::vector<Basis> Space::bases() const {
  const Matrix probe = Matrix::Constant(dimensions(), 1, 3);
  const Matrix both = (Matrix(dimensions(), 2) << probe, -probe).finished();
  if (coordinates(both, Basis::values).isApprox(coordinates(both, Basis::scores), 1e-3))
    return {Basis::scores};
  return {Basis::scores, Basis::values};
}

Matrix Space::coordinates(const Matrix& scores, Basis basis) const {
  if (basis == Basis::scores && !inputs_.correlated()) return scores;
  // A heavy tail must not overflow a distance.
  constexpr double kFarthest = 1e6;
  Matrix placed(scores.rows(), scores.cols());
  for (Index life = 0; life < scores.cols(); ++life) {
    const std::span independent(scores.col(life).data(), static_cast<size_t>(scores.rows()));
    const Values values = basis == Basis::values ? tables_(independent) : Values();
    for (Index row = 0; row < scores.rows(); ++row) {
      placed(row, life) =
          basis == Basis::scores
              ? inputs_.score(row, independent)
              : std::clamp((values[inputs_.random()[row].index] - centres_[row]) / spreads_[row], -kFarthest,
                           kFarthest);
    }
  }
  return placed;
}

size_t Space::step_from(double time) const {
  return std::lower_bound(steps_.begin(), steps_.end() - 1, time) - steps_.begin();
}

Site Space::admissible(const Site& site) const {
  // So the last bits of the arithmetic seldom decide which evaluation is asked for.
  constexpr double kPerScore = 4096;
  constexpr double kPerHorizon = 0x1p24;
  constexpr double kFarthestScore = 8.5;
  Site rounded{(site.scores.array().max(-kFarthestScore).min(kFarthestScore) * kPerScore).round() /
               kPerScore};
  if (has_time()) {
    rounded.time = is_checked_at_steps()
                       ? steps_[step_from(site.time)]
                       : std::round(std::clamp(site.time, 0.0, 1.0) * kPerHorizon) / kPerHorizon;
  }
  return rounded;
}

double Space::time_at(const Site& site) const {
  return is_checked_at_steps() ? times_[step_from(site.time)] : site.time * times_.back();
}

}  // namespace spall::kriging
