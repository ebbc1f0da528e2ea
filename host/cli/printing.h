// Results on standard output, in the three formats.
#pragma once

#include "host/cli/command.h"
#include "host/store/result.h"

namespace spall {

/// Only the format that is asked for gets built.
struct Printer {
  enum class Format { table, csv, json };

  void declare(const Command& command) {
    command.choice("--format", format, {"table", "csv", "json"}, "How to print the results");
  }
  void print(const std::function<std::string()>& text, const std::function<Table()>& csv,
             const std::function<Json()>& json) const;
  /// For a command whose results are one table.
  void print(const Table& table, Json json) const;
  /// A run, a solution or a sweep.
  void print(const ResultFile& file) const;

  Format format = Format::table;
};

/// Its facts, tables and remarks, each after an empty line.
std::string details_text(const Details& details);
void add_details(Json& json, const Details& details);
void give_warnings(const Details& details);

}  // namespace spall
