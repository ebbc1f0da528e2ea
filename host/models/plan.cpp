#include "host/models/plan.h"

#include <bit>

namespace spall {

using kernel::Law;
using kernel::u32;

Plan::Plan(const TimeGrid& grid)
    : points(static_cast<u32>(grid.points())), cells(points), end(single(grid.steps())) {}

u32 Plan::store(const Values& values) {
  const auto offset = static_cast<u32>(table.size());
  std::transform(values.begin(), values.end(), std::back_inserter(table), single);
  return offset;
}

kernel::Spline Plan::store(const ScoreSpline& spline) {
  return {store(spline.terms()), static_cast<u32>(spline.intervals())};
}

Law Plan::store(const Distribution& law, bool by_score) {
  using Family = Distribution::Family;
  Law stored{Law::kConstant, single(law.location()), single(law.scale()), single(law.shape()), {}};
  if (law.is_constant()) return stored;
  if (!law.is_truncated()) {
    if (law.family() == Family::normal) stored.kind = Law::kNormal;
    if (law.family() == Family::lognormal) stored.kind = Law::kLognormal;
    if (law.family() == Family::uniform && !by_score) stored.kind = Law::kUniform;
    if (law.family() == Family::extreme && !by_score) stored.kind = Law::kExtreme;
    if (stored.kind != Law::kConstant) return stored;
  }

  // A law that reaches down to its location is tabulated in logarithms, which follow it through
  // any number of decades.
  const double spread = law.offset_at(1) - law.offset_at(-1);
  if (law.offset_at(-kernel::kScoreReach) >= 0 && law.family() != Family::normal &&
      law.family() != Family::extreme) {
    const double size = std::max(law.offset_at(1), 1e-6 * law.offset_at(5));
    stored.kind = Law::kLogSpline;
    stored.scale = single(size);
    stored.spline = store(
        ScoreSpline::refined([&](double z) { return std::max(std::log(law.offset_at(z) / size), -150.0); }));
  } else {
    // Measured from a bound near 0 if there is one, so that rounding never crosses it.
    const double lowest = law.from_score(-kernel::kScoreReach);
    const double origin = std::abs(lowest) < spread ? lowest : law.median();
    const double size = std::max(spread, 1e-30);
    stored = {Law::kSpline, single(origin), single(size), 0, {}};
    stored.spline = store(ScoreSpline::refined(
        [&](double z) { return std::clamp((law.from_score(z) - origin) / size, -1e30, 1e30); }));
  }
  return stored;
}

kernel::Joint Plan::joint(const RandomInputs& inputs, const std::vector<Values>& centres) {
  const bool by_score = inputs.correlated() || !centres.empty();
  const size_t count = inputs.random().size();
  const std::vector<Law> laws =
      map_to_vector(inputs.random(), [&](Input input) { return store(inputs[input], by_score); });
  laws_ = static_cast<u32>(table.size());
  for (const Law& law : laws) {
    const auto floats = std::bit_cast<std::array<float, kernel::kLawFloats>>(law);
    table.insert(table.end(), floats.begin(), floats.end());
  }
  Values factor;
  for (size_t i = 0; by_score && i < count * count; ++i)
    factor.push_back(inputs.cholesky(i / count, i % count));
  kernel::Joint joint{static_cast<u32>(count), laws_, by_score ? 1U : 0U, store(factor), 0, 0};
  if (centres.empty()) return joint;

  // One centre at the origin bounds the weights. The first centres fill the places left over.
  joint.centres = std::bit_ceil(static_cast<u32>(std::max<size_t>(centres.size() * 3 / 2 + 1, 8)));
  joint.shifts = store(Values(count));
  for (size_t i = 0; i + 1 < joint.centres; ++i) {
    Values centre = centres[i < centres.size() ? i : (i - centres.size()) % ((centres.size() + 1) / 2)];
    centre.resize(count);
    store(centre);
  }
  weight_cells = reserve(points * 2 * kernel::kExponentCells);
  return joint;
}

kernel::Input Plan::input(const RandomInputs& inputs, Input which, double factor) {
  if (inputs[which].is_constant())
    return {kernel::Input::kConstant, single(inputs[which].location() * factor)};
  const auto row = static_cast<u32>(inputs.row(which));
  for (const size_t field : {offsetof(Law, location), offsetof(Law, scale)}) {
    float& value = table[laws_ + row * kernel::kLawFloats + field / sizeof(float)];
    value = single(value * factor);
  }
  return {row, 0};
}

u32 Plan::add_mean(Channel channel, double size) {
  return series.emplace_back(Series{std::move(channel), reserve(points), size}).cell;
}

u32 Plan::add_share(Channel channel) { return add_mean(std::move(channel), 0); }

u32 Plan::add_counter(std::string name, std::string warning) {
  return counters.emplace_back(Counter{std::move(name), std::move(warning), reserve(1)}).cell;
}

kernel::Batch Plan::batch(uint64_t seed, uint64_t first, uint64_t count, uint64_t* into) const {
  return {{static_cast<u32>(seed), static_cast<u32>(seed >> 32)},
          static_cast<u32>(first >> 32),
          static_cast<u32>(first),
          static_cast<u32>(count),
          points,
          end,
          weight_cells,
          table.data(),
          into,
          nullptr,
          {}};
}

}  // namespace spall
