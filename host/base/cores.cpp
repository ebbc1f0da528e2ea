#include "host/base/cores.h"

#include <omp.h>
#include <sched.h>
#include <sys/stat.h>

#include <fstream>
#include <sstream>
#include <thread>

#include "host/base/text.h"

namespace spall {
namespace {

/// For 16,384 processors; one cpu_set_t holds 1,024.
using ProcessorMask = std::array<cpu_set_t, 16>;

std::string system_file(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

/// Empty unless OpenMP binds its threads.
std::vector<int> processors_of_places() {
  std::set<int> all;
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> processors(static_cast<size_t>(omp_get_place_num_procs(place)));
    omp_get_place_proc_ids(place, processors.data());
    all.insert(processors.begin(), processors.end());
  }
  return {all.begin(), all.end()};
}

/// Version 2 writes "max" for no limit, and version 1 writes -1.
CpuQuota quota_in(const std::filesystem::path& folder) {
  std::istringstream text(system_file(folder / "cpu.max") + system_file(folder / "cpu.cfs_quota_us") +
                          system_file(folder / "cpu.cfs_period_us"));
  double allowed = 0;
  double period = 0;
  struct stat status {};
  if (!(text >> allowed >> period) || allowed <= 0 || period <= 0 || stat(folder.c_str(), &status) != 0)
    return {};
  return {allowed / period, fmt::format("{}:{}", status.st_dev, status.st_ino)};
}

/// The process's group in the hierarchy that has the processor: a line is "id:controllers:path".
std::optional<std::string> group_of(const std::string& memberships, bool is_version_2) {
  for (const std::string& line : split(memberships, '\n')) {
    const Names parts = split(line, ':');
    if (parts.size() >= 3 && (is_version_2 ? parts[1].empty() : contains(split(parts[1], ','), "cpu")))
      return line.substr(parts[0].size() + parts[1].size() + 2);
  }
  return std::nullopt;
}

}  // namespace

std::vector<int> allowed_processors() {
  std::vector<int> processors = processors_of_places();
  if (!processors.empty()) return processors;

  ProcessorMask mask{};
  const bool is_known = sched_getaffinity(0, sizeof mask, mask.data()) == 0;
  const auto count =
      static_cast<size_t>(is_known ? CPU_COUNT_S(sizeof mask, mask.data()) : omp_get_num_procs());
  for (int number = 0; processors.size() < count; ++number) {
    if (!is_known || CPU_ISSET_S(number, sizeof mask, mask.data())) processors.push_back(number);
  }
  return processors;
}

bool is_one_core_of_several(const std::vector<int>& processors) {
  const auto siblings = [](int number) {
    const std::string list =
        system_file(fmt::format("/sys/devices/system/cpu/cpu{}/topology/thread_siblings_list", number));
    return list.empty() ? std::to_string(number) : list;
  };
  return processors.size() < std::thread::hardware_concurrency() &&
         std::all_of(processors.begin(), processors.end(),
                     [&](int number) { return siblings(number) == siblings(processors[0]); });
}

void unbind_this_thread() {
  const std::vector<int> processors = processors_of_places();
  if (processors.empty()) return;
  ProcessorMask mask{};
  for (const int number : processors) CPU_SET_S(number, sizeof mask, mask.data());
  sched_setaffinity(0, sizeof mask, mask.data());
}

CpuQuota read_cpu_quota(const std::string& memberships, const std::string& mounts) {
  CpuQuota tightest;
  for (const std::string& line : split(mounts, '\n')) {
    // By proc(5): the fourth field is the group that is mounted, the fifth is where, and the type follows a
    // dash.
    const Names fields = split(line, ' ');
    const auto dash = std::find(fields.begin(), fields.end(), "-");
    if (fields.size() < 5 || fields.end() - dash < 4) continue;
    const bool is_version_1 = dash[1] == "cgroup" && contains(split(dash[3], ','), "cpu");
    if (!is_version_1 && dash[1] != "cgroup2") continue;
    const std::optional<std::string> group = group_of(memberships, !is_version_1);
    if (!group) continue;

    std::filesystem::path folder = fields[4];
    for (const auto& step : "." / std::filesystem::path(*group).lexically_relative(fields[3])) {
      if (step == "..") break;  // the group lies outside the mount
      const CpuQuota quota = quota_in(folder /= step);
      if (quota.cores < tightest.cores) tightest = quota;
    }
  }
  return tightest;
}

const CpuQuota& cpu_quota() {
  static const CpuQuota quota =
      read_cpu_quota(system_file("/proc/self/cgroup"), system_file("/proc/self/mountinfo"));
  return quota;
}

int available_threads() {
  return static_cast<int>(
      std::min(static_cast<double>(allowed_processors().size()), std::ceil(cpu_quota().cores)));
}

}  // namespace spall
