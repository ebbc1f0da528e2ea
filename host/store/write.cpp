#include "host/store/format.h"
#include "host/store/hdf5.h"

namespace spall {
namespace {

void write_details(const Hdf5Node& group, const Details& details) {
  const Json json{{"facts", details.facts},
                  {"tables", details.tables},
                  {"remarks", details.remarks},
                  {"warnings", details.warnings}};
  group.write_text("details", dump_json(json), "further figures, tables and remarks, as JSON");
}

void write_curve(const Hdf5Node& group, const Values& time, const Values& pf, const Values& beta,
                 const std::string& unit) {
  group.write("time", time, unit, "time");
  group.write("pf", pf, "1", "probability of failure");
  group.write("beta", beta, "1", "reliability index, -Phi^-1(pf)");
}

void write_series(const Hdf5Node& group, const std::vector<Series>& all, size_t columns) {
  for (const auto& [channel, values] : all)
    group.write(channel.name, values, channel.units, channel.description, columns);
}

void write_samples(const Hdf5Node& group, const Simulation& simulation, const std::string& unit) {
  const Samples& samples = simulation.samples;
  group.set("first_path", samples.first_path);
  group.set<uint64_t>("whole_lives", samples.whole ? 1 : 0);
  group.set("failure_times_asked", simulation.failure_time_samples);
  group.set("trajectories_asked", simulation.trajectory_samples);
  group.write("failure_times", samples.failure_times, unit,
              "failure time of each of the first paths; infinite where none was seen");
  Values times = simulation.curve.time;
  times.insert(times.begin(), 0);
  group.write("time", times, unit, "times of the trajectories' columns");
  write_series(group.add_group("trajectories"), samples.trajectories, times.size());
}

void write_tally(const Hdf5Node& group, const Tally& tally) {
  std::vector<uint64_t> ranges;
  for (const PathRange& range : tally.paths.ranges()) ranges.insert(ranges.end(), {range.first, range.end});
  group.write("path_ranges", ranges, "1",
              "paths in the tally: each row is a first index and one past the last", 2);
  std::vector<uint64_t> words;
  for (const __uint128_t cell : tally.cells)
    words.insert(words.end(), {static_cast<uint64_t>(cell), static_cast<uint64_t>(cell >> 64)});
  group.write("tally", words, "1",
              "exact sums for resuming and merging: each row is the low and the high 64 bits", 2);
}

void write_simulation(const Hdf5Node& group, const Simulation& simulation, const std::string& unit) {
  group.set("method", simulation.method);
  group.set("backend", simulation.backend);
  group.set("device", simulation.device);
  group.set("seed", simulation.seed);
  group.set("paths", simulation.paths());
  group.set("seconds", simulation.seconds);
  group.set<uint64_t>("complete", simulation.complete() ? 1 : 0);
  group.set("stopped_by", kStopNames[static_cast<size_t>(simulation.stop)]);
  group.set("sampling_scheme", static_cast<uint64_t>(simulation.sampling_scheme));
  group.set("shard_index", simulation.shard.index);
  group.set("shard_count", simulation.shard.count);
  group.set("target_cov", simulation.target_cov);
  group.seal(kSimulationTexts);

  const SimulatedCurve& curve = simulation.curve;
  write_curve(group, curve.time, curve.pf, curve.beta, unit);
  group.write("std_error", curve.std_error, "1", "standard error of pf");
  group.write("lower", curve.lower, "1", "lower end of the 95 % interval of pf");
  group.write("upper", curve.upper, "1", "upper end of the 95 % interval of pf");
  if (!curve.failures.empty())
    group.write("failures", curve.failures, "1", "paths that have failed by this time");
  write_tally(group, simulation.tally);
  write_series(group.add_group("series"), simulation.series, 0);
  write_details(group, simulation.details);
  write_samples(group.add_group("samples"), simulation, unit);
}

void write_result(const Hdf5Node& group, const Result& result) {
  group.set("title", result.title);
  group.set("model", result.model);
  group.set("time_unit", result.time_unit);
  group.seal(kResultTexts);
  if (result.target_pf) group.set("target_pf", *result.target_pf);
  group.write_text("job", result.job, "the resolved job, as TOML");
  if (result.simulation)
    write_simulation(group.add_group("simulation"), *result.simulation, result.time_unit);
  if (result.solutions.empty()) return;
  const Hdf5Node solutions = group.add_group("solutions");
  for (const Solution& solution : result.solutions) {
    const Hdf5Node stored = solutions.add_group(solution.method);
    stored.set("estimates", solution.estimates);
    stored.seal(kSolutionTexts);
    stored.set("fitted_samples", solution.fitted_samples);
    write_curve(stored, solution.time, solution.pf, solution.beta, result.time_unit);
    stored.write("error", solution.error, "1", "estimated numerical error of pf");
    write_details(stored, solution.details);
  }
}

void write_root(const Hdf5Node& root, const ResultFile& file) {
  root.set("format", kFormatName);
  root.set("format_version", kFormatVersion);
  root.set<std::string>("spall_version", SPALL_VERSION);
  write_result(root, file.root);
  if (!file.is_sweep()) return;
  const Hdf5Node cases = root.add_group("cases");
  cases.set("keys", dump_json(file.keys));
  cases.set("analytic_method", file.analytic_method);
  cases.set("analytic_options", dump_json(file.analytic_options));
  cases.set("target_cov", file.target_cov);
  cases.seal(kSweepTexts);
  for (size_t i = 0; i < file.cases.size(); ++i) {
    const Hdf5Node group = cases.add_group(fmt::format("{:04}", i + 1));
    group.write_text("values", dump_json(file.cases[i].values), "the value of each varied key, as JSON");
    group.set("varied", file.cases[i].varied);
    write_result(group, file.cases[i].result);
  }
}

}  // namespace

std::string encode_results(const ResultFile& file) {
  try {
    return Hdf5Node::build([&](const Hdf5Node& root) { write_root(root, file); });
  } catch (const Hdf5Error& error) {
    throw SystemError(fmt::format("the HDF5 library could not store {}", error.what()));
  }
}

}  // namespace spall
