// The one reader of users' tables. docs/data-files.md says what it takes.
#pragma once

#include <spall/data.h>

#include "host/table/structure.h"
#include "host/table/vocabulary.h"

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
  bool is_workbook() const { return !cells_.sheet.empty(); }
  char decimal() const { return decimal_; }
  /// Such as "delimiter comma" or "sheet 'Loads'".
  std::string form() const;

  // Names and units.

  /// As written; empty if there is none.
  const std::string& header(size_t column) const { return structure_.names[structure_.columns[column]]; }
  /// The same, or "column 2".
  std::string name(size_t column) const;
  /// In quotes, for a message.
  std::string quoted(size_t column) const;
  std::string name_without_unit(size_t column) const { return std::string(without_unit(name(column))); }
  /// In lower case too.
  std::string bare_name(size_t column) const;
  /// From brackets or a row of units, in lower case; else the last word of a name such as depth_mm.
  std::string unit(size_t column) const;
  /// The same, but empty where only the name might tell.
  std::string stated_unit(size_t column) const;
  /// As written, for the user; empty unless it surely is a unit.
  std::string shown_unit(size_t column) const;
  /// The cell that stands over its header, or the nearest to the left of that, as a merged one does.
  std::string caption(size_t column) const;
  std::string column_list() const;

  // Columns.

  /// By name, with or without its unit and in any case, or by number from 1, as "2" or "#2". `option` is the
  /// name of the option that gave it, for messages.
  size_t column(const std::string& wanted, std::string_view option) const;
  /// Whether most of its cells are numbers, dates or bounds.
  bool is_numeric(size_t column) const { return kinds_[column] != Kind::text; }
  bool has_dates(size_t column) const { return kinds_[column] == Kind::dates; }
  /// Those are read as hours.
  bool has_durations(size_t column) const { return kinds_[column] == Kind::durations; }
  /// Whether `where` has fixed its value.
  bool is_filtered(size_t column) const { return contains(filtered_, column); }
  bool is_ignored(size_t column) const { return contains(ignored_, column); }

  // Cells.

  std::string_view cell(size_t row, size_t column) const {
    return cells_.at(structure_.rows[row], structure_.columns[column]);
  }
  /// The cell, or where the column is filled in once for each block of rows, that of its block.
  std::string_view label(size_t row, size_t column) const;
  bool is_carried_down(size_t column) const { return !block_starts_[column].empty(); }

  bool is_missing(std::string_view text) const;
  bool is_missing(size_t row, size_t column) const { return is_missing(cell(row, column)); }
  /// Refuses one that could be read in two ways.
  std::optional<double> try_number(size_t row, size_t column) const {
    return checked_number(cell(row, column), row, column);
  }
  std::optional<double> try_number(std::string_view text) const;
  /// Undefined where missing. Refuses anything else that is not a number.
  double number(size_t row, size_t column) const { return number_in(cell(row, column), row, column); }
  /// The same for each label.
  Values label_numbers(size_t column) const;
  /// Refuses a formula that was saved without its value.
  void check_calculated(std::string_view text, size_t row) const;

  size_t line(size_t row) const { return cells_.line(structure_.rows[row]); }
  size_t header_line() const { return cells_.line(structure_.header.value_or(structure_.rows[0])); }
  std::string place(size_t row) const { return fmt::format("{}:{}", file_, line(row)); }

 private:
  enum class Kind : std::uint8_t { text, numbers, dates, durations };

  void prepare();
  void choose_decimal_mark();
  void check_thousands() const;
  void read_missing_codes();
  void find_blocks();
  void filter_rows();
  Kind kind_of(size_t column) const;
  std::string written_unit(size_t column) const;
  std::optional<double> checked_number(std::string_view text, size_t row, size_t column) const;
  double number_in(std::string_view text, size_t row, size_t column) const;

  std::string file_;
  TableOptions options_;
  Cells cells_;
  Structure structure_;
  std::vector<Kind> kinds_;
  std::vector<size_t> filtered_, ignored_;
  /// For a column that is carried down, the rows of the cells in which it is filled.
  std::vector<std::vector<std::uint32_t>> block_starts_;
  Names missing_words_;
  Values missing_numbers_;
  char decimal_ = '.';
  bool grouping_is_sure_ = true;  ///< whether "1,234" may be taken as the decimal mark suggests
};

}  // namespace spall
