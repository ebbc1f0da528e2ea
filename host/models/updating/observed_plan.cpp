#include "host/models/updating/observed_plan.h"

#include <deque>

namespace spall {

using kernel::u32;

kernel::Knots ObservedPlan::store_knots(const Values& times, size_t last_seen) {
  const auto count = static_cast<u32>(times.size());
  if (last_seen >= kernel::kMaxKnots) {
    refuse("{}: the observations follow a process at {} different times, beyond the limit of {}",
           observations.all.back().place, last_seen, kernel::kMaxKnots - 1);
  }

  bridges_.clear();
  const auto last = static_cast<u32>(last_seen);
  for (u32 knot = std::max(last, 1U); knot <= count; ++knot)
    bridges_.push_back({knot, knot == last ? 0 : knot - 1, 0});
  for (std::deque<std::pair<u32, u32>> open{{0, last}}; !open.empty(); open.pop_front()) {
    const auto [left, right] = open.front();
    if (right - left < 2) continue;
    const u32 middle = (left + right) / 2;
    bridges_.push_back({middle, left, right});
    open.insert(open.end(), {{left, middle}, {middle, right}});
  }

  Values times_and_places{0};
  times_and_places.insert(times_and_places.end(), times.begin(), times.end());
  times_and_places.resize(1 + 2 * times.size());
  for (u32 place = 0; place < count; ++place) times_and_places[count + bridges_[place].knot] = place;
  return {count, plan.store(times_and_places), plan.store_records(bridges_)};
}

void ObservedPlan::add_knot_scores(size_t first) {
  // For each knot, its own score and all that led to it.
  std::map<u32, std::set<u32>> lines;
  for (size_t place = first; place < bridges_.size(); ++place) {
    const kernel::KnotBridge& bridge = bridges_[place];
    std::set<u32>& line = lines[bridge.knot];
    for (const u32 end : {bridge.left, bridge.right}) line.insert(lines[end].begin(), lines[end].end());
    plan.leanings.emplace_back(line.begin(), line.end());
    line.insert(plan.scores++);
  }
}

u32 ObservedPlan::store_probes(const RandomInputs& inputs) {
  std::vector<kernel::Probe> probes;
  for (const Probe& probe : observations.probes) {
    const auto row = static_cast<u32>(probe.input ? inputs.row(*probe.input) : 0);
    const double factor = probe.input ? plan.input_factors[row] : 1;
    const auto soft = map_to_vector(probe.soft_bounds, [&](const Observation& bound) {
      return kernel::SoftBound{single(bound.above * factor), single(bound.below * factor),
                               single(1 / (bound.sd * factor))};
    });
    double size = 0;
    for (const double bound : {probe.lower, probe.upper}) {
      if (std::isfinite(bound)) size = std::max(size, std::abs(bound * factor));
    }
    probes.push_back({single(probe.value * factor), single(1 / (probe.sd * factor)),
                      single(probe.lower * factor), single(probe.upper * factor),
                      size > 0 ? single(1 / size) : 1, plan.store_records(soft),
                      static_cast<u32>(soft.size()), row});
  }
  return plan.store_records(probes);
}

kernel::LimitEvidence ObservedPlan::store_limit_evidence() {
  const auto steps_at = [&](double time) { return std::min(single(in_steps(time, grid_.step)), plan.end); };
  // An outcome that is ruled out is so by the two times, and its logarithm is never used.
  const auto logarithm = [](double chance) { return chance > 0 ? std::log(chance) : 0; };
  std::map<double, std::pair<double, double>> by_time;
  for (const Observation& one : observations.all) {
    if (one.probe) continue;
    by_time[one.time].first += logarithm(one.if_failed);
    by_time[one.time].second += logarithm(one.if_standing);
  }
  std::vector<kernel::LimitTest> tests;
  for (const auto& [time, logs] : by_time) {
    if (logs.first != 0 || logs.second != 0)
      tests.push_back({steps_at(time), single(logs.first), single(logs.second)});
  }
  return {observations.survived < 0 ? -1 : steps_at(observations.survived),
          std::isinf(observations.failed_by) ? kernel::infinity() : steps_at(observations.failed_by),
          plan.store_records(tests), static_cast<u32>(tests.size())};
}

kernel::Weighing ObservedPlan::store_weighing(const kernel::Joint& joint, const RandomInputs& inputs) {
  kernel::Weighing weighing{};
  weighing.joint = joint;
  weighing.probes = store_probes(inputs);
  weighing.probe_count = static_cast<u32>(observations.probes.size());
  weighing.input_probes = weighing.probe_count - static_cast<u32>(observations.quantity_probes().size());
  weighing.limit = store_limit_evidence();
  weighing.density.scores = plan.scores;
  weighing.points = 1 + plan.points;
  weighing.end = plan.end;
  plan.observed = {weighing.limit, plan.events_per_path};
  constexpr double kProbesToAnEvent = 4;
  plan.events_per_path += static_cast<double>(weighing.probe_count) / kProbesToAnEvent + plan.scores;
  if (updating_.density.empty()) return weighing;

  if (updating_.density[0].mean.size() != plan.scores || updating_.centres.size() != joint.count ||
      updating_.after.size() != observations.probes.size())
    refuse("the stored density of the observed lives does not fit its job");
  weighing.density = store_mixture(updating_.density, plan.table);
  weighing.log_evidence = updating_.log_evidence;
  weighing.negligible = single(updating_.least_pf * kNegligibleWeight);
  std::vector<kernel::MomentFrame> frames;
  for (size_t row = 0; row < joint.count; ++row) {
    const double factor = plan.input_factors[row];
    frames.push_back({single(updating_.centres[row] * factor), single(1 / (updating_.scales[row] * factor))});
  }
  weighing.frames = plan.store_records(frames);
  plan.weight_cells = plan.reserve((weighing.points + kernel::kObservedSlots) * kCellsPerTime);
  if (plan.milestone) plan.milestone->first = weighing.milestone = plan.reserve_slots(weighing.points);
  plan.observed->moment_cells = weighing.moment_cells = plan.reserve(1 + 2 * joint.count * kernel::kSumCells);
  return weighing;
}

Plan beside_prior(Plan updated, Plan prior) {
  const auto table_start = static_cast<u32>(updated.table.size());
  const u32 cells_start = updated.reserve(prior.cells);
  updated.table.insert(updated.table.end(), prior.table.begin(), prior.table.end());
  updated.kernel_image.type += prior.kernel_image.type;
  updated.kernel_image.bytes += prior.kernel_image.bytes;
  updated.events_per_path += prior.events_per_path;

  updated.launch = [table_start, cells_start, first = updated.launch, second = prior.launch,
                    weight_cells = prior.weight_cells, suspicions = prior.suspicions](
                       kernel::Target target, const kernel::Batch& batch, u32* queue) {
    const u32 at_once = first(target, batch, queue);
    if (batch.count == 0) return at_once;
    kernel::Batch own = batch;
    own.table += table_start;
    own.cells += cells_start;
    own.weight_cells = weight_cells;
    own.suspicions = suspicions;
    second(target, own, queue);
    return at_once;
  };
  Plan::Observed& observed = updated.observed.value();
  observed.prior_cells = cells_start;
  updated.sampling_scheme = std::max(updated.sampling_scheme, prior.sampling_scheme);
  observed.prior = std::make_shared<const Plan>(std::move(prior));
  return updated;
}

MomentSums moment_sums(const Plan& plan, std::span<const __uint128_t> cells, size_t row) {
  const u32 first = plan.observed.value().moment_cells;
  const auto sum_at = [&](size_t number) {
    const auto own = cells.subspan(first + 1 + number * kernel::kSumCells);
    const auto difference = [](__uint128_t a, __uint128_t b) {
      return static_cast<double>(static_cast<__int128_t>(a - b));
    };
    return difference(own[kernel::kFineCell], cells[first] * kernel::kMeanZero) / kernel::kMeanUnit +
           difference(own[kernel::kCarriedUp], own[kernel::kCarriedDown]) * kernel::kCarry;
  };
  return {sum_at(2 * row), sum_at(2 * row + 1)};
}

}  // namespace spall
