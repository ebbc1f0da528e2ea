// What the result of every command offers. In typed results, a figure that is undefined is NaN.
#pragma once

#include <spall/data.h>

#include <filesystem>
#include <iosfwd>
#include <map>
#include <memory>
#include <string>
#include <variant>
#include <vector>

namespace spall {

enum class Format {
  table,  ///< for reading
  csv,
  json,
};

struct SavedFile {
  std::filesystem::path path;
  std::string contents = {};  ///< such as "50 sampled paths"; empty if it holds the result itself
};

/// A chart, both drawn and as the data for another program to draw.
struct Picture {
  std::string name;  ///< one of kChartChoices for curves, else its title; a second of that name ends in -2
  std::string svg;
  std::string json;  ///< docs/library.md gives its fields
};

/// A handle, cheap to copy, on something that never changes.
class Output {
 public:
  /// Each is what the command line prints, to the byte, given the same spelling of options.
  std::string text() const { return printed(Format::table); }
  std::string csv() const { return printed(Format::csv); }
  std::string json() const { return printed(Format::json); }
  /// The same, without holding a whole sweep in memory.
  void print(std::ostream& stream, Format format) const;

  /// The table that csv() writes.
  DataFrame frame() const;
  /// The main one first. Some results have none.
  std::vector<Picture> pictures() const;
  /// Its findings, a short table and the main chart, to stand within a page such as a notebook.
  std::string html() const;

  /// Every reason to doubt the result, including those that went to the log on the way.
  const std::vector<std::string>& warnings() const;
  /// The files that the command wrote.
  const std::vector<SavedFile>& saved() const;

  /// The library's side of the handle. Each kind of result has its own.
  struct State;

 protected:
  explicit Output(std::shared_ptr<const State> state) : state_(std::move(state)) {}
  const State& shared_state() const { return *state_; }

 private:
  std::string printed(Format format) const;

  std::shared_ptr<const State> state_;
};

/// The value of a job's key: a number, a word, or for a table or a list its JSON. Nothing if it is not set.
using KeyValue = std::variant<std::monostate, double, std::string>;
/// The keys that one case of a study sets.
using CaseValues = std::map<std::string, KeyValue>;

}  // namespace spall
