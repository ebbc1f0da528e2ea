#include "host/store/merge.h"

#include "host/base/text.h"
#include "kernels/random/stream.h"

namespace spall {
namespace {

/// The first key, other than the title, in which two resolved jobs differ.
std::string first_difference(const std::string& a, const std::string& b) {
  if (a == b) return "";
  const auto plain = [](const std::string& text) {
    return nlohmann::json(Document::parse(with_newer_keys(text), "the stored job").tree());
  };
  for (const auto& change : nlohmann::json::diff(plain(a), plain(b))) {
    std::string key = join(split(change.at("path").get<std::string>().substr(1), '/'), ".");
    if (key != "title") return key;
  }
  return "";
}

std::string name_missing(const PathSet& missing, uint64_t paths, uint64_t shards) {
  Names names;
  for (const PathRange& range : missing.ranges()) {
    const auto shard_of = [&](uint64_t path) {
      return static_cast<uint64_t>((__uint128_t{path + 1} * shards - 1) / paths);
    };
    for (uint64_t index = shard_of(range.first); index <= shard_of(range.end - 1) && names.size() < 100'000;
         ++index) {
      const std::string name = fmt::format("{}/{}", index, shards);
      if (names.empty() || names.back() != name) names.push_back(name);
    }
  }
  return message(
      "missing or unfinished: shard {} ({} of {} paths); merge again when they are there, or finish with "
      "`resume()`",
      names.size() <= 50 ? join(names) : first_few(names), with_commas(missing.size()), with_commas(paths));
}

Result checked_shard(NamedResults shard) {
  const std::optional<Simulation>& simulation = shard.file.root.simulation;
  if (!simulation) {
    refuse("{}: is {}, not a shard of a run", shard.name,
           shard.file.is_sweep() ? "a sweep" : "an analytic solution");
  }
  return std::move(shard.file.root);
}

/// The paths that a shard brought.
struct Owner {
  std::string name;
  PathSet paths;
};

bool overlap(const PathSet& a, const PathSet& b) { return a.without(b).size() != a.size(); }

[[noreturn]] void refuse_overlap(const std::vector<Owner>& owners, const Owner& newcomer) {
  const auto owner = std::find_if(owners.begin(), owners.end(),
                                  [&](const Owner& other) { return overlap(newcomer.paths, other.paths); });
  SPALL_EXPECT(owner != owners.end());
  refuse("{} and {} overlap: some paths are in both, and would be counted twice", owner->name, newcomer.name);
}

/// Sees that the shards with paths were all drawn alike, and that their tallies fit the job.
class Fitter {
 public:
  explicit Fitter(const CheckedJob& job) : job_(job) {}

  void fit(Simulation& shard, const std::string& name) {
    if (shard.paths() == 0) return;
    Sampling sampling = stored_sampling(shard, job_);
    if (!plan_) {
      plan_ = sampling.plan(job_);
      sampling_ = std::move(sampling);
      first_name_ = name;
    } else if (sampling.tuning && sampling_.tuning && !sampling.tuning->draws_as(*sampling_.tuning)) {
      refuse(
          "{} and {} were drawn from different densities, as releases of spall tune them differently; merge "
          "those of one release, and finish that with `resume()`",
          first_name_, name);
    }
    check_sampling_scheme(shard, plan_.value(), name);
    if (!fit_tally_to(shard, plan_.value())) refuse("{}: is damaged: its tally does not fit its job", name);
  }

  void finish(Simulation& total) const {
    // If no shard holds a path, any plan describes that.
    const Plan plan = plan_ ? *plan_ : job_.model->plan(job_.plain_method);
    total.tally.cells.resize(plan.cells);
    total.tuning = sampling_.tuning;
    summarise(total, job_, plan);
  }

 private:
  const CheckedJob& job_;
  Sampling sampling_;
  std::optional<Plan> plan_;
  std::string first_name_;
};

void add_shard(Simulation& total, const Simulation& part) {
  if (total.paths() == 0) total.tally = {};
  if (part.paths() > 0) total.tally.add(part.tally);
  total.paths_without_start += part.paths_without_start;
  total.seconds += part.seconds;
  total.sampling_scheme = std::max(total.sampling_scheme, part.sampling_scheme);
  total.shard.count = std::max(total.shard.count, part.shard.count);
  if (part.backend != total.backend) total.backend = "mixed";
  if (part.device != total.device) total.device = "several";
}

}  // namespace

ResultFile merge_shards(size_t count, const std::function<NamedResults(size_t)>& read) {
  SPALL_EXPECT(count > 0);
  NamedResults first = read(0);
  const std::string first_name = first.name;
  Result merged = checked_shard(std::move(first));
  Simulation& total = merged.simulation.value();

  const CheckedJob job = CheckedJob::from_resolved(merged.job, first_name);
  Fitter fitter(job);
  fitter.fit(total, first_name);

  // Add the others to the first.
  std::vector<Owner> owners{{first_name, total.tally.paths}};
  for (size_t i = 1; i < count; ++i) {
    NamedResults next = read(i);
    const std::string name = next.name;
    Result result = checked_shard(std::move(next));
    if (const std::string key = first_difference(merged.job, result.job); !key.empty())
      refuse("{} and {} are of different jobs: they differ in {}", first_name, name, key);
    Simulation& part = result.simulation.value();
    fitter.fit(part, name);
    if (overlap(part.tally.paths, total.tally.paths)) refuse_overlap(owners, {name, part.tally.paths});
    owners.push_back({name, part.tally.paths});
    add_shard(total, part);
    for (const Solution& solution : result.solutions) merged.keep(solution);
  }

  // The sum is a run of the whole job, which may lack some paths.
  const PathSet missing = PathSet({0, job.paths}).without(total.tally.paths);
  const uint64_t shards = std::exchange(total.shard, {}).count;
  total.target_cov = 0;
  total.stop = missing.empty() ? Stop::paths : Stop::missing_shards;
  fitter.finish(total);
  if (!missing.empty()) total.details.warnings.push_back(name_missing(missing, job.paths, shards));
  return {merged};
}

}  // namespace spall
