#include "host/models/plan.h"

namespace spall {

using kernel::Law;
using kernel::u32;

namespace {

using Family = Distribution::Family;

/// Tables hold floats, so their values and scales stay well within that range.
constexpr double kLargestTabulated = 1e30;
constexpr double kSmallestScale = 1e-30;
/// The exponential of this is 0 in a float.
constexpr double kLogOfNothing = -150;
/// A law of tiny shape is nearly 0 at a score of 1, so its scale is at least this share of its value at 5.
constexpr double kLeastShareOfFarTail = 1e-6;
/// A gamma law of more shape than this is normal, as far as a float can tell.
constexpr double kLargestGammaShape = 1e9;

/// How the kernels draw the law by a formula, if they can.
std::optional<Law::Kind> closed_form_of(const Distribution& law, bool by_score) {
  if (law.is_constant()) return Law::kConstant;
  if (law.is_truncated()) return std::nullopt;
  if (law.family() == Family::normal) return Law::kNormal;
  if (law.family() == Family::lognormal) return Law::kLognormal;
  // These two have formulas in a uniform variate, and none in a normal score.
  if (law.family() == Family::uniform && !by_score) return Law::kUniform;
  if (law.family() == Family::extreme && !by_score) return Law::kExtreme;
  return std::nullopt;
}

bool starts_at_its_location(const Distribution& law) {
  const std::set two_sided{Family::normal, Family::extreme, Family::gumbel_min, Family::student,
                           Family::g_and_h};
  return law.offset_at(-kernel::kScoreReach) >= 0 && !two_sided.contains(law.family());
}

/// In logarithms, which follow the law down to its location through any number of decades.
Law tabulate_logarithms(Plan& plan, const Distribution& law) {
  const double size = std::max(law.offset_at(1), kLeastShareOfFarTail * law.offset_at(5));
  const ScoreSpline spline = ScoreSpline::refined(
      [&](double score) { return std::max(std::log(law.offset_at(score) / size), kLogOfNothing); });
  return {Law::kLogSpline, single(law.location()), single(size), single(law.shape()), plan.store(spline)};
}

/// Measured from a bound near 0 if there is one, so that rounding never crosses it; else from the median.
Law tabulate_values(Plan& plan, const Distribution& law) {
  const double spread = law.offset_at(1) - law.offset_at(-1);
  const double lowest = law.from_score(-kernel::kScoreReach);
  const double origin = std::abs(lowest) < spread ? lowest : law.median();
  const double size = std::max(spread, kSmallestScale);
  const ScoreSpline spline = ScoreSpline::refined([&](double score) {
    return std::clamp((law.from_score(score) - origin) / size, -kLargestTabulated, kLargestTabulated);
  });
  return {Law::kSpline, single(origin), single(size), 0, plan.store(spline)};
}

Law list_values(Plan& plan, const Distribution& law) {
  const Values falling(law.listed().rbegin(), law.listed().rend());
  return {Law::kListed,
          single(law.location()),
          single(law.scale()),
          static_cast<float>(falling.size()),
          {plan.store(falling), 0}};
}

/// The lower factor of the correlation of the inputs' scores, by rows.
Values correlation_factor(const RandomInputs& inputs) {
  const size_t count = inputs.random().size();
  Values factor;
  for (size_t row = 0; row < count; ++row) {
    for (size_t column = 0; column < count; ++column) factor.push_back(inputs.cholesky(row, column));
  }
  return factor;
}

std::vector<Plan::Source> sources_among(const RandomInputs& inputs) {
  const size_t count = inputs.random().size();
  std::vector<Plan::Source> sources;
  std::vector<bool> placed(count);
  for (u32 first = 0; first < count; ++first) {
    if (placed[first]) continue;
    Plan::Source& source = sources.emplace_back(Plan::Source{{}, {first}});
    for (size_t i = 0; i < source.scores.size(); ++i) {
      placed[source.scores[i]] = true;
      source.keys.push_back(inputs.key(inputs.random()[source.scores[i]]));
      for (u32 row = first; inputs.correlated() && row < count; ++row) {
        if (inputs.correlation(source.scores[i], row) != 0 && !contains(source.scores, row))
          source.scores.push_back(row);
      }
    }
  }
  return sources;
}

float negligible_weight(const Tuning& tuning) {
  const auto least =
      std::min_element(tuning.estimates.begin(), tuning.estimates.end(),
                       [](const PilotEstimate& a, const PilotEstimate& b) { return a.pf < b.pf; });
  return least == tuning.estimates.end() || !tuning.own.empty() ? 0 : single(least->pf * kNegligibleWeight);
}

/// Undoes kernel::exact_term.
double exact_sum(std::span<const __uint128_t> cells) {
  double sum = 0;
  for (u32 i = 0; i < kernel::kExponentCells; ++i)
    sum += std::ldexp(static_cast<double>(cells[i]), static_cast<int>(i * kernel::kExponentsPerCell) - 150);
  return sum;
}

}  // namespace

Plan::Plan(const TimeGrid& grid)
    : points(static_cast<u32>(grid.points())), cells(1 + points), end(single(grid.steps())) {}

u32 Plan::store(const Values& values) {
  const auto offset = static_cast<u32>(table.size());
  std::transform(values.begin(), values.end(), std::back_inserter(table), single);
  return offset;
}

kernel::Spline Plan::store(const ScoreSpline& spline) {
  return {store(spline.terms()), static_cast<u32>(spline.intervals())};
}

Law Plan::store(const Distribution& law, bool by_score) {
  if (const auto kind = closed_form_of(law, by_score))
    return {*kind, single(law.location()), single(law.scale()), single(law.shape()), {}};
  if (law.family() == Family::empirical) return list_values(*this, law);
  return starts_at_its_location(law) ? tabulate_logarithms(*this, law) : tabulate_values(*this, law);
}

Law Plan::store_gamma(double shape, double scale) {
  if (shape > 0 && shape < kLargestGammaShape && scale > 0)
    return store(Distribution(Family::gamma, 0, scale, shape), true);
  return {Law::kNormal, single(shape * scale), single(std::sqrt(shape) * scale), 0, {}};
}

kernel::Joint Plan::joint(const RandomInputs& inputs, const Tuning* tuning,
                          const std::vector<ScoredProcess>& processes) {
  // Correlations and shifts both act on normal scores.
  const bool by_score = inputs.correlated() || tuning != nullptr;
  const size_t count = inputs.random().size();

  // The laws stand side by side in the table, after the splines that they point to.
  input_factors.assign(count, 1);
  laws_ = store_records(
      map_to_vector(inputs.random(), [&](Input input) { return store(inputs[input], by_score); }));

  const u32 factor = inputs.correlated() ? store(correlation_factor(inputs)) : kernel::Joint::kUncorrelated;
  scores = static_cast<u32>(count);
  kernel::Joint joint{scores, *laws_, by_score ? 1U : 0U, scores, factor, {}};
  if (tuning == nullptr) return joint;

  sources = sources_among(inputs);
  for (const ScoredProcess& process : processes) {
    Source& source = sources.emplace_back(Source{{process.key}, {}, process.stream});
    for (u32 i = 0; i < process.scores; ++i) source.scores.push_back(scores++);
  }
  joint.scores = scores;
  if (tuning->density.parts.empty()) return joint;

  // Importance sampling: the mixture, and the cells for the sums of weights and of their squares.
  if (tuning->density.parts[0].mean.size() != scores)
    refuse("the stored density of importance sampling does not fit its job");
  joint.mixture = tuning->density.store(table);
  joint.mixture.negligible = negligible_weight(*tuning);
  weight_cells = reserve((1 + points) * 2 * kernel::kExponentCells);
  return joint;
}

bool Plan::draws_beside_scores() const {
  return fails_beside_scores || std::any_of(sources.begin(), sources.end(),
                                            [](const Source& source) { return source.stream.has_value(); });
}

std::vector<u32> Plan::parents_of(u32 score) const {
  const u32 free = scores - static_cast<u32>(leanings.size());
  std::vector<u32> parents(std::min(score, free));
  std::iota(parents.begin(), parents.end(), 0);
  if (score >= free)
    parents.insert(parents.end(), leanings[score - free].begin(), leanings[score - free].end());
  return parents;
}

kernel::Input Plan::input(const RandomInputs& inputs, Input which, double factor) {
  if (inputs[which].is_constant())
    return {kernel::Input::kConstant, single(inputs[which].location() * factor)};

  // A random input is scaled in its stored law, which costs the kernel nothing.
  SPALL_EXPECT(laws_.has_value());
  const auto row = static_cast<u32>(inputs.row(which));
  for (const size_t field : {offsetof(Law, location), offsetof(Law, scale)}) {
    float& value = table[*laws_ + row * kernel::kLawFloats + field / sizeof(float)];
    value = single(value * factor);
  }
  input_factors[row] *= factor;
  return {row, 0};
}

kernel::Shift Plan::shift(const RandomInputs& inputs, const Shift& given) {
  Values factors;
  double constant = 0;
  for (size_t i = 0; i < given.by.size(); ++i) {
    const Distribution& error = inputs[{given.first.index + i}];
    if (error.is_constant()) {
      constant += given.by[i] * error.location();
    } else {
      factors.push_back(given.by[i]);
    }
  }
  const auto first_row = static_cast<u32>(factors.empty() ? 0 : inputs.row(given.first));
  return {first_row, static_cast<u32>(factors.size()), store(factors), single(constant)};
}

u32 Plan::add_mean(Channel channel, double size) {
  return series.emplace_back(Series{std::move(channel), reserve(points), size}).cell;
}

u32 Plan::add_share(Channel channel) { return add_mean(std::move(channel), 0); }

u32 Plan::reserve_slots(size_t count) {
  SPALL_EXPECT(weighted());
  const size_t first = (cells - weight_cells + kCellsPerTime - 1) / kCellsPerTime;
  cells = static_cast<u32>(weight_cells + (first + count) * kCellsPerTime);
  return static_cast<u32>(first);
}

u32 Plan::add_milestone(Channel channel, std::string error_name) {
  const u32 first = weighted() ? reserve_slots(1 + points) : reserve(1 + points);
  milestone = {std::move(channel), std::move(error_name), first};
  return first;
}

u32 Plan::add_counter(std::string name, std::string warning) {
  return counters.emplace_back(Counter{std::move(name), std::move(warning), reserve(1)}).cell;
}

u32 Plan::add_unsettled() { return unsettled_cell = reserve(1); }

kernel::Batch Plan::batch(uint64_t seed, uint64_t first, uint64_t count, uint64_t* into) const {
  static constexpr bool kNever = false;
  const auto low_half = [](uint64_t word) { return static_cast<u32>(word); };
  const auto high_half = [](uint64_t word) { return static_cast<u32>(word >> 32); };
  SPALL_EXPECT(count > 0 && count <= kernel::kMaxBatch && high_half(first) == high_half(first + count - 1));
  return {.key = {low_half(seed), high_half(seed)},
          .path_high = high_half(first),
          .first = low_half(first),
          .count = low_half(count),
          .points = 1 + points,
          .end = end,
          .weight_cells = weight_cells,
          .table = table.data(),
          .cells = into,
          .failure_steps = nullptr,
          .trace = {},
          .abandoned = &kNever,
          .scoring = nullptr,
          .suspicions = suspicions};
}

void WeightSums::add(const Plan& plan, std::span<const __uint128_t> cells, size_t slot) {
  if (!plan.weighted()) {
    weights += static_cast<double>(cells[slot]);
    squares = weights;
    return;
  }
  const auto own = cells.subspan(plan.weight_cells + slot * kCellsPerTime);
  weights += exact_sum(own) / kernel::kWeightScale;
  squares += exact_sum(own.subspan(kernel::kExponentCells)) / square(kernel::kWeightScale);
}

}  // namespace spall
