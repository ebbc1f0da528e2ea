// Jobs: the model, its inputs and its target. docs/job-files.md gives the keys.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <variant>
#include <vector>

namespace spall {

/// A job that has been checked. `settings` are KEY=VALUE, such as "time.horizon=50".
class Job {
 public:
  static Job load(const std::filesystem::path& file, const std::vector<std::string>& settings = {});
  static Job parse(const std::string& toml, const std::vector<std::string>& settings = {});
  /// The same keys as a JSON object.
  static Job from_json(const std::string& json, const std::vector<std::string>& settings = {});

  /// Another job, as if these had followed its own settings.
  Job with(const std::vector<std::string>& settings) const;

  /// With every default written out.
  std::string toml() const;

  /// As bytes for another process with this version of spall, where it behaves just the same.
  std::string pack() const;
  static Job unpack(const std::string& bytes);

  struct State;
  explicit Job(std::shared_ptr<const State> state) : state_(std::move(state)) {}
  const State& state() const { return *state_; }

 private:
  std::shared_ptr<const State> state_;
};

/// A file need only be a whole job once the request's settings and cases are applied to it.
using JobSource = std::variant<std::filesystem::path, Job>;

std::vector<std::string> model_names();

/// A commented job to start from, as TOML, by the name of a model or of an example.
std::string example(const std::string& name);

}  // namespace spall
