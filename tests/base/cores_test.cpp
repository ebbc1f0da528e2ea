#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>

#include "host/base/cores.h"

namespace spall {
namespace {

/// A folder in place of a mounted hierarchy.
class ControlGroups : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(mount_); }

  void put(const std::string& file, const std::string& text) const {
    std::filesystem::create_directories((mount_ / file).parent_path());
    std::ofstream(mount_ / file) << text << '\n';
  }

  double cores(const std::string& memberships, const std::string& root, const std::string& type) const {
    return read_cpu_quota(memberships,
                          fmt::format("30 23 0:26 {} {} rw shared:4 - {}\n", root, mount_.string(), type))
        .cores;
  }

 private:
  std::filesystem::path mount_ = testing::TempDir() + fmt::format("spall-groups-{}", getpid());
};

TEST_F(ControlGroups, TheTightestAncestorCounts) {
  put("job/cpu.max", "250000 100000");
  put("job/step/cpu.max", "max 100000");
  put("job/step/task/cpu.max", "800000 100000");
  EXPECT_EQ(cores("0::/job/step/task\n", "/", "cgroup2 cgroup2 rw"), 2.5);
  EXPECT_EQ(cores("0::/other\n", "/", "cgroup2 cgroup2 rw"), kInfinity);
  put("cpu.max", "50000 100000");
  EXPECT_EQ(cores("0::/\n", "/", "cgroup2 cgroup2 rw"), 0.5);
}

TEST_F(ControlGroups, AContainerOfVersionOneMountsItsOwnGroup) {
  const std::string memberships = "5:cpuset:/\n4:cpu,cpuacct:/docker/abc\n";
  put("cpu.cfs_period_us", "100000");
  put("cpu.cfs_quota_us", "-1");
  EXPECT_EQ(cores(memberships, "/docker/abc", "cgroup cgroup rw,cpu,cpuacct"), kInfinity);
  put("cpu.cfs_quota_us", "300000");
  EXPECT_EQ(cores(memberships, "/docker/abc", "cgroup cgroup rw,cpu,cpuacct"), 3);
  EXPECT_EQ(cores(memberships, "/", "cgroup cgroup rw,cpuset"), kInfinity);
}

}  // namespace
}  // namespace spall
