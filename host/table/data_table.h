// The one reader of users' tables. docs/data-files.md says what it takes.
#pragma once

#include <spall/data.h>

#include "host/table/structure.h"

namespace spall {

class DataTable {
 public:
  /// Notes what it skipped.
  static DataTable load(const Path& path, const TableOptions& options = {});
  DataTable(std::string bytes, std::string file, TableOptions options = {});
  /// Its names are the header and all its rows are data, so nothing is skipped.
  explicit DataTable(const DataFrame& frame, TableOptions options = {});

  const std::string& file() const { return file_; }
  const TableOptions& options() const { return options_; }
  size_t rows() const { return structure_.rows.size(); }
  size_t columns() const { return structure_.columns.size(); }
  bool has_header() const { return structure_.header.has_value(); }

  /// As written, or "column 2".
  std::string name(size_t column) const;
  std::string name_without_unit(size_t column) const { return std::string(without_unit(name(column))); }
  /// In lower case too.
  std::string bare_name(size_t column) const;
  /// From brackets or a row of units, in lower case; else the last word of a name such as depth_mm.
  std::string unit(size_t column) const;
  /// The same, but empty where only the name might tell.
  std::string stated_unit(size_t column) const;
  bool is_workbook() const { return is_workbook_; }

  /// By name in any case, with or without its unit, or by number from 1, as "2" or "#2". `option` is the
  /// name of the option that gave it, for messages.
  size_t column(const std::string& wanted, std::string_view option) const;
  /// The column of that name if one is given; else the only one with a usual name, if any.
  std::optional<size_t> find(const std::string& wanted, std::string_view option, const Names& usual,
                             const std::vector<size_t>& taken = {}) const;
  /// Whether most of its cells are numbers or dates.
  bool is_numeric(size_t column) const;
  /// Those that --where has fixed.
  const std::vector<size_t>& filtered() const { return filtered_; }
  std::string column_list() const;

  std::string_view cell(size_t row, size_t column) const {
    return cells_.at(structure_.rows[row], structure_.columns[column]);
  }
  bool is_missing(size_t row, size_t column) const;
  /// Refuses one that could be read in two ways.
  std::optional<double> try_number(size_t row, size_t column) const;
  std::optional<double> try_number(std::string_view text) const;
  /// Undefined where missing. Refuses anything else that is not a number.
  double number(size_t row, size_t column) const;
  Values numbers(size_t column) const;

  size_t line(size_t row) const { return cells_.line(structure_.rows[row]); }
  std::string place(size_t row) const { return fmt::format("{}:{}", file_, line(row)); }

 private:
  void choose_decimal_mark();
  void filter_rows();

  std::string file_;
  TableOptions options_;
  Cells cells_;
  Structure structure_;
  std::vector<size_t> filtered_;
  bool is_workbook_ = false;
  char decimal_ = '.';
  bool grouping_is_sure_ = true;  ///< whether "1,234" may be taken as the decimal mark suggests
};

}  // namespace spall
