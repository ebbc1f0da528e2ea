// The library's side of the handles that commands return.
#pragma once

#include <spall/data.h>
#include <spall/output.h>

#include "host/models/solution.h"
#include "host/report/result_charts.h"

namespace spall {

struct Output::State {
  virtual ~State() = default;
  virtual void print(std::ostream& stream, Format format) const = 0;
  virtual Table table() const = 0;  ///< for CSV
  virtual NamedCharts charts() const { return {}; }

  /// What a page shows of it: these sentences, and then the table.
  virtual Names findings() const { return {}; }
  virtual Table short_table() const { return table(); }

  Names warnings;
  std::vector<SavedFile> saved;
};

/// For a result whose forms fit in memory. Only the one that is asked for gets built.
struct WholeOutput : Output::State {
  virtual std::string text() const = 0;
  virtual Json json() const = 0;

  void print(std::ostream& stream, Format format) const final;
};

/// Each named by its title.
NamedCharts by_title(const std::vector<Chart>& charts);

CaseValues case_values_of(const Json& values);

/// The facts that are numbers; those that are true or false give 1 or 0.
std::map<std::string, double> figures_of(const Details& details);
/// A column is of numbers unless one of its cells is something else.
std::map<std::string, DataFrame> tables_of(const Details& details);

}  // namespace spall
