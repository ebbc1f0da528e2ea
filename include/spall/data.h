// Users' tables, in files or in memory. docs/data-files.md says how they are read.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace spall {

struct DataColumn {
  std::string name;  ///< as in a header, so it may carry a unit: "depth (mm)"
  /// NaN or an empty text is a missing value. Dates are text, such as "2020-03-31".
  std::variant<std::vector<double>, std::vector<std::string>> cells;
};

/// A table in memory. Messages name its rows as lines, from 1.
struct DataFrame {
  std::vector<DataColumn> columns = {};  ///< all of one length
  std::string name = "data";             ///< stands for the file in messages
};

/// A file of CSV, text or .xlsx, or a table in memory.
using DataSource = std::variant<std::filesystem::path, DataFrame>;

inline const std::vector<std::string> kDecimalChoices{"point", "comma"};
inline const std::vector<std::string> kDateOrderChoices{"dmy", "mdy", "ymd"};
inline const std::vector<std::string> kLayoutChoices{"long", "columns", "rows"};

/// What a table leaves open.
struct TableOptions {
  std::string sheet = {};               ///< of a workbook: a name, or a number from 1
  std::string decimal = {};             ///< the decimal mark: one of kDecimalChoices
  std::string date_order = {};          ///< for dates such as 03/04/2020: one of kDateOrderChoices
  std::vector<std::string> where = {};  ///< COLUMN=VALUE; several values for one column are alternatives
  std::string delimiter = {};           ///< comma, semicolon, tab, bar, space, none, or the character itself
  std::optional<std::int64_t> header_row = {};  ///< the line of the header, from 1; 0 if there is none
  std::vector<std::string> missing = {};        ///< codes that stand for a missing value, such as -9999
  std::vector<std::string> ignore = {};         ///< columns that have no bearing on the result
};

/// What a fit or a forecast took from its table.
struct DataUsed {
  std::map<std::string, std::vector<std::string>> columns;  ///< by their role, such as unit, time or value
  std::map<std::string, std::string> units;                 ///< by role, where the table or an option says
  std::vector<std::string> unused_columns;
  std::size_t rows = 0;
  std::string text;  ///< all of that and the delimiter, as the result's text ends with it
};

}  // namespace spall
