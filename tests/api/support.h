// What the tests of the public API share. They include nothing else of the project.
#pragma once

#include <gtest/gtest.h>
#include <spall/spall.h>

#include <cmath>
#include <fstream>

namespace api_test {

/// A constant capacity under two exponential loads a year.
inline spall::Job constant_capacity(const std::vector<std::string>& settings = {}) {
  return spall::Job::parse(R"(
model = "resistance-load"
time.horizon = 10
resistance.initial = 5
degradation = { process = "deterministic", mean_loss = 0 }
load = { frequency = 2, intensity = { distribution = "exponential", mean = 1 } }
target.pf = 0.05
)",
                           settings);
}

/// Of that job at its horizon.
inline double true_pf(double capacity) { return -std::expm1(-20 * std::exp(-capacity)); }

/// The message of the InputError that `action` throws.
template <class Action>
std::string refusal(const Action& action) {
  try {
    action();
  } catch (const spall::InputError& error) {
    return error.what();
  }
  return "no refusal";
}

inline bool mentions(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

inline spall::Next stop_at_once(const spall::Progress& /*progress*/) { return spall::Next::stop; }

/// Gives each test an empty folder, and keeps the log.
class InFolder : public testing::Test {
 protected:
  InFolder() {
    std::string pattern = testing::TempDir() + "spall-XXXXXX";
    folder = mkdtemp(pattern.data());
    spall::set_log_handler([this](const std::string& line) { log.push_back(line); });
  }
  ~InFolder() override {
    spall::set_log_handler(nullptr);
    std::filesystem::remove_all(folder);
  }

  std::filesystem::path write(const std::string& name, const std::string& text) const {
    std::ofstream(folder / name) << text;
    return folder / name;
  }

  std::filesystem::path folder;
  std::vector<std::string> log;
};

}  // namespace api_test
