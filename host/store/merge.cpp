#include "host/store/merge.h"

#include "host/base/text.h"
#include "host/store/format.h"
#include "kernels/random/stream.h"

namespace spall {
namespace {

/// The first key, other than the title, in which two resolved jobs differ.
std::string first_difference(const std::string& a, const std::string& b) {
  if (a == b) return "";
  const auto plain = [](const std::string& text) {
    return nlohmann::json(Document::parse(text, "the stored job").tree());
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

Result read_shard(const Path& path) {
  ResultFile file = read_results(path);
  if (!file.root.simulation)
    refuse("{}: is {}, not a shard of a run", path.string(),
           file.is_sweep() ? "a sweep" : "an analytic solution");
  if (file.root.simulation->sampling_scheme != kernel::kSamplingScheme) {
    refuse("{}: follows sampling scheme {}, and this spall scheme {}; merge with the release that wrote it",
           path.string(), file.root.simulation->sampling_scheme, kernel::kSamplingScheme);
  }
  return std::move(file.root);
}

}  // namespace

ResultFile merge_shards(const std::vector<Path>& paths) {
  Result merged = read_shard(paths.at(0));
  Simulation& total = merged.simulation.value();
  std::vector<PathSet> owners{total.tally.paths};
  uint64_t shards = total.shard.count;
  for (size_t i = 1; i < paths.size(); ++i) {
    const Result result = read_shard(paths[i]);
    if (const std::string key = first_difference(merged.job, result.job); !key.empty()) {
      refuse("{} and {} are of different jobs: they differ in {}", paths[0].string(), paths[i].string(), key);
    }
    const Simulation& part = result.simulation.value();
    const auto overlaps = [&](const PathSet& other) {
      return part.tally.paths.without(other).size() != part.paths();
    };
    if (overlaps(total.tally.paths)) {
      const auto owner =
          static_cast<size_t>(std::find_if(owners.begin(), owners.end(), overlaps) - owners.begin());
      refuse("{} and {} overlap: some paths are in both, and would be counted twice", paths[owner].string(),
             paths[i].string());
    }
    owners.push_back(part.tally.paths);
    total.tally.add(part.tally);
    total.seconds += part.seconds;
    shards = std::max(shards, part.shard.count);
    if (part.backend != total.backend) total.backend = "mixed";
    if (part.device != total.device) total.device = "several";
  }

  const CheckedJob job = CheckedJob::from_resolved(merged.job, paths[0].string());
  const Plan plan = job.plan();
  if (plan.cells != total.tally.cells.size())
    refuse("{}: is damaged: its tally does not fit its job", paths[0].string());
  const PathSet missing = PathSet({0, job.paths}).without(total.tally.paths);
  total.shard = {};
  total.target_cov = 0;
  total.stop = missing.empty() ? Stop::paths : Stop::missing_shards;
  summarise(total, job, plan);
  if (!missing.empty()) total.details.warnings.push_back(name_missing(missing, job.paths, shards));
  return {merged};
}

}  // namespace spall
