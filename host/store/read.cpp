#include "host/base/file.h"
#include "host/store/format.h"
#include "host/store/hdf5.h"

namespace spall {
namespace {

constexpr size_t kResultLimitMegabytes = 16'384;

void expect(bool holds, const std::string& what) {
  if (!holds) throw Hdf5Error(what);
}

template <class T = double>
std::vector<T> read_sized(const Hdf5Node& group, const std::string& name, size_t size) {
  std::vector<T> values = group.read<T>(name);
  expect(values.size() == size, "the length of '" + name + "'");
  return values;
}

Values read_times(const Hdf5Node& group) {
  Values times = group.read<double>("time");
  expect(!times.empty() && std::is_sorted(times.begin(), times.end()) && times[0] > 0 &&
             std::isfinite(times.back()),
         "the times");
  return times;
}

Details read_details(const Hdf5Node& group) {
  const Json json = Json::parse(group.read_text("details"));
  return {json.at("facts"), json.at("tables"), json.at("remarks"), json.at("warnings")};
}

std::vector<Series> read_series(const Hdf5Node& group, size_t row_length) {
  return map_to_vector(group.children(), [&](const std::string& name) {
    const Hdf5Node dataset = group.child(name);
    Series series{{name, dataset.get<std::string>("units"), dataset.get<std::string>("description")},
                  group.read<double>(name)};
    expect(!series.values.empty() && series.values.size() % row_length == 0, "the length of '" + name + "'");
    return series;
  });
}

Tally read_tally(const Hdf5Node& group) {
  Tally tally;
  const auto ranges = group.read<uint64_t>("path_ranges");
  for (size_t i = 0; i + 1 < ranges.size(); i += 2) tally.paths.add({ranges[i], ranges[i + 1]});
  expect(tally.paths.size() == group.get<uint64_t>("paths"), "the count of paths");
  const auto words = group.read<uint64_t>("tally");
  for (size_t i = 0; i + 1 < words.size(); i += 2)
    tally.cells.push_back(__uint128_t{words[i + 1]} << 64 | words[i]);
  return tally;
}

SimulatedCurve read_curve(const Hdf5Node& group) {
  const Values times = read_times(group);
  const auto column = [&](const char* name) { return read_sized(group, name, times.size()); };
  return {times,
          column("pf"),
          column("std_error"),
          column("lower"),
          column("upper"),
          column("beta"),
          group.has("failures") ? read_sized<uint64_t>(group, "failures", times.size())
                                : std::vector<uint64_t>{}};
}

Simulation read_simulation(const Hdf5Node& group) {
  group.check_seal(kSimulationTexts);
  Simulation simulation;
  simulation.method = group.get<std::string>("method");
  simulation.backend = group.get<std::string>("backend");
  simulation.device = group.get<std::string>("device");
  simulation.seed = group.get<uint64_t>("seed");
  simulation.seconds = group.get<double>("seconds");
  simulation.sampling_scheme = static_cast<int>(group.get<uint64_t>("sampling_scheme"));
  simulation.shard = {group.get<uint64_t>("shard_index"), group.get<uint64_t>("shard_count")};
  expect(simulation.shard.index < simulation.shard.count, "the shard");
  simulation.target_cov = group.get<double>("target_cov");
  const auto stop = std::find(kStopNames.begin(), kStopNames.end(), group.get<std::string>("stopped_by"));
  expect(stop != kStopNames.end(), "the attribute 'stopped_by'");
  simulation.stop = static_cast<Stop>(stop - kStopNames.begin());
  simulation.tally = read_tally(group);
  simulation.curve = read_curve(group);
  const size_t points = simulation.curve.time.size();
  expect(simulation.curve.failures.empty() || simulation.curve.failures.back() <= simulation.paths(),
         "the count of failures");
  simulation.series = read_series(group.child("series"), points);
  simulation.details = read_details(group);

  const Hdf5Node samples = group.child("samples");
  read_sized(samples, "time", points + 1);
  simulation.failure_time_samples = samples.get<uint64_t>("failure_times_asked");
  simulation.trajectory_samples = samples.get<uint64_t>("trajectories_asked");
  simulation.samples = {samples.get<uint64_t>("first_path"), samples.read<double>("failure_times"),
                        samples.get<uint64_t>("whole_lives") != 0,
                        read_series(samples.child("trajectories"), points + 1)};
  return simulation;
}

Solution read_solution(const Hdf5Node& group, const std::string& method) {
  group.check_seal(kSolutionTexts);
  Solution solution;
  solution.method = method;
  solution.time = read_times(group);
  solution.pf = read_sized(group, "pf", solution.time.size());
  solution.beta = read_sized(group, "beta", solution.time.size());
  solution.error = read_sized(group, "error", solution.time.size());
  solution.estimates = group.get<std::string>("estimates");
  solution.fitted_samples = group.get<uint64_t>("fitted_samples");
  solution.details = read_details(group);
  return solution;
}

Result read_result(const Hdf5Node& group) {
  group.check_seal(kResultTexts);
  Result result;
  result.job = group.read_text("job");
  result.title = group.get<std::string>("title");
  result.model = group.get<std::string>("model");
  result.time_unit = group.get<std::string>("time_unit");
  if (group.has_attribute("target_pf")) result.target_pf = group.get<double>("target_pf");
  if (group.has("simulation")) result.simulation = read_simulation(group.child("simulation"));
  if (!group.has("solutions")) return result;
  const Hdf5Node solutions = group.child("solutions");
  for (const auto& method : solutions.children())
    result.solutions.push_back(read_solution(solutions.child(method), method));
  return result;
}

bool has_format_mark(const Hdf5Node& root) {
  return root.has_attribute("format") && root.get<std::string>("format") == kFormatName;
}

ResultFile read_root(const Hdf5Node& root, const std::string& name) {
  if (!has_format_mark(root)) refuse("{}: is an HDF5 file, but not a spall result", name);
  if (const auto version = root.get<uint64_t>("format_version"); version > kFormatVersion) {
    refuse(
        "{}: has format version {}, from a newer spall; this is spall {}, which reads version {}, so upgrade "
        "it",
        name, version, SPALL_VERSION, kFormatVersion);
  }
  ResultFile file{read_result(root)};
  file.written_by = root.get<std::string>("spall_version");
  if (root.has("cases")) {
    const Hdf5Node cases = root.child("cases");
    cases.check_seal(kSweepTexts);
    file.keys = Json::parse(cases.get<std::string>("keys")).get<Names>();
    file.analytic_method = cases.get<std::string>("analytic_method");
    file.analytic_options = Json::parse(cases.get<std::string>("analytic_options"));
    file.target_cov = cases.get<double>("target_cov");
    for (const auto& number : cases.children()) {
      const Hdf5Node group = cases.child(number);
      file.cases.push_back(
          {Json::parse(group.read_text("values")), group.get<std::string>("varied"), read_result(group)});
      for (const auto& key : file.keys)
        expect(file.cases.back().values.contains(key), "the keys of the sweep");
    }
  }
  expect(file.is_sweep() || file.root.has_curve(), "its curve");
  return file;
}

}  // namespace

bool is_hdf5(const Path& path) { return file_start(path).starts_with("\x89HDF\r\n\x1a\n"); }

static bool is_result_file(const Path& path) {
  try {
    return is_hdf5(path) &&
           has_format_mark(Hdf5Node::open(read_file(path, "results file", kResultLimitMegabytes)));
  } catch (const std::runtime_error&) {
    return false;
  }
}

FileKind results_kind() {
  return {.name = "a readable spall result", .is_own = is_result_file, .is_exclusive = true};
}

ResultFile read_results(const Path& path) {
  std::error_code error;
  if (std::filesystem::is_regular_file(path, error) && !is_hdf5(path)) {
    refuse("{}: is not a spall result: it is not an HDF5 file{}", path.string(),
           path.extension() == ".toml" ? message("; `run()` turns a job into one") : "");
  }
  const std::string bytes = read_file(path, "results file", kResultLimitMegabytes);
  try {
    return read_root(Hdf5Node::open(bytes), path.string());
  } catch (const Hdf5Error& damage) {
    refuse("{}: is damaged or cut short: cannot read {}", path.string(), damage.what());
  } catch (const Json::exception&) {
    refuse("{}: is damaged: cannot read its details", path.string());
  }
}

}  // namespace spall
