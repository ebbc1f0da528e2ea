// A table of results, and its three printed forms.
#pragma once

#include "host/base/common.h"

namespace spall {

struct Table {
  struct Column {
    std::string key;             ///< its name in CSV and JSON
    std::string format = ".5g";  ///< of its real numbers in text
  };

  std::string name;   ///< its key in JSON
  std::string title;  ///< the line above it in text
  std::vector<Column> columns;
  std::vector<std::vector<Json>> rows = {};

  /// Appends a column, making rows as needed.
  void add_column(Column column, const Json& cells);

  /// Appends a column of one field, or one function, of each of the items.
  template <class Items, class Field>
  void add_column(Column column, const Items& items, const Field& field) {
    add_column(std::move(column), Json(map_to_vector(items, field)));
  }

  /// Evenly spaced, with the last. With 0, all.
  std::vector<size_t> shown_rows(size_t most_rows) const;
  /// Aligned for reading.
  std::string text(size_t most_rows = 0) const;
  /// Every digit. Text that a spreadsheet would run as a formula gets a leading apostrophe.
  std::string csv() const;
  /// The same without the header.
  std::string csv_rows() const;
  /// A list of objects.
  Json json() const;
  /// An object of lists.
  Json json_by_column() const;

  /// The cell as text() shows it.
  static std::string cell_text(const Json& cell, const std::string& format = ".5g");
};

void to_json(Json& json, const Table& table);
void from_json(const Json& json, Table& table);

/// Compact or indented JSON, with null for numbers that are not finite.
std::string dump_json(const Json& json, int indent = -1);

}  // namespace spall
