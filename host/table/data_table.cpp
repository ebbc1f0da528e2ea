// Opening a table, and the rows that it keeps. Its names are in table_names.cpp, and its numbers in
// table_numbers.cpp.
#include "host/table/data_table.h"

#include "host/base/encoding.h"
#include "host/base/file.h"
#include "host/base/log.h"
#include "host/base/text.h"
#include "host/table/dates.h"
#include "host/table/delimiter.h"
#include "host/table/values.h"

namespace spall {
namespace {

Cells read_cells(std::string bytes, const std::string& file, const TableOptions& options) {
  if (bytes.starts_with("PK\3\4")) {
    if (!options.delimiter.empty()) refuse("{}: is a workbook, so it has no `delimiter`", file);
    return read_workbook(bytes, file, options.sheet);
  }
  if (bytes.starts_with("\xD0\xCF\x11\xE0"))
    refuse("{}: is an old .xls or a password-protected workbook; save it as .xlsx or CSV", file);
  if (bytes.starts_with("\x89HDF"))
    refuse("{}: is an HDF5 file, not a table; `run(trajectories_csv)` writes one", file);
  if (!options.sheet.empty()) refuse("{}: is not an .xlsx workbook, so it has no `sheet`", file);
  DecodedText decoded = decode_text(std::move(bytes), file);
  if (decoded.guessed) note("{}: is not UTF-8, so it is read as Windows-1252", file);
  return split_text(std::move(decoded.text), file, options);
}

/// The rows in which the column is filled, if it looks like a name that is written once over each block: it
/// starts filled, is often blank, and never says the same twice running.
std::vector<std::uint32_t> block_starts(const Cells& cells, const std::vector<std::uint32_t>& rows,
                                        size_t column) {
  constexpr size_t kLongestFullStart = 1000;
  std::vector<std::uint32_t> starts;
  std::string_view before;
  for (size_t i = 0; i < rows.size(); ++i) {
    const std::string_view cell = cells.at(rows[i], column);
    if (cell.empty() ? i == 0 : cell == before || (i == kLongestFullStart && starts.size() == i)) return {};
    if (!cell.empty()) starts.push_back(rows[i]);
    before = cell;
  }
  if (3 * starts.size() > 2 * rows.size()) return {};
  return starts;
}

}  // namespace

DataTable DataTable::load(const Path& path, const TableOptions& options) {
  return {read_file(path, "data file", kDataLimitMegabytes), path.string(), options};
}

DataTable::DataTable(std::string bytes, std::string file, TableOptions options)
    : file_(std::move(file)),
      options_(std::move(options)),
      cells_(read_cells(std::move(bytes), file_, options_)),
      structure_(find_structure(cells_, file_, options_.header_row)) {
  if (!structure_.skipped.empty()) note("{}: skipped {}", file_, join(structure_.skipped));
  prepare();
}

DataTable::DataTable(const DataFrame& frame, TableOptions options)
    : file_(frame.name),
      options_(std::move(options)),
      cells_(read_frame(frame, options_.decimal == "comma" ? ',' : '.')),
      structure_(plain_structure(cells_, file_)) {
  if (!options_.sheet.empty()) refuse("{}: is not an .xlsx workbook, so it has no `sheet`", file_);
  if (!options_.delimiter.empty() || options_.header_row)
    refuse("{}: is a table in memory, so it has no `delimiter` and no `header_row`", file_);
  prepare();
}

void DataTable::prepare() {
  for (size_t c = 0; c < columns(); ++c) check_calculated(header(c), 0);
  ignored_ =
      map_to_vector(options_.ignore, [&](const std::string& wanted) { return column(wanted, "ignore"); });
  choose_decimal_mark();
  read_missing_codes();
  find_blocks();
  if (!options_.where.empty()) filter_rows();
  for (size_t c = 0; c < columns(); ++c) kinds_.push_back(kind_of(c));
}

std::string DataTable::form() const {
  if (is_workbook()) return fmt::format("sheet '{}'", excerpt(cells_.sheet));
  if (cells_.has_typed_numbers) return "in memory";
  return separator_text(cells_.separator) + (decimal_ == ',' ? ", decimal comma" : "");
}

/// A column of remarks or of sparse readings has the same pattern, so it takes a second sign: merged cells, a
/// telling name, a place at the left, or the very blocks of a column that has one of those.
void DataTable::find_blocks() {
  std::set<std::vector<std::uint32_t>> sure;
  bool at_left = true;
  for (size_t c = 0; c < columns(); ++c) {
    const auto& starts =
        block_starts_.emplace_back(block_starts(cells_, structure_.rows, structure_.columns[c]));
    const bool is_key = names_an_identifier(header(c)) ||
                        (at_left && (names_a_key(header(c)) || !looks_like_value(cell(0, c))));
    if (!starts.empty() && (is_key || cells_.merged_columns.contains(structure_.columns[c])))
      sure.insert(starts);
    at_left = at_left && (!starts.empty() || names_an_index(header(c)));
  }
  for (auto& starts : block_starts_) {
    if (!sure.contains(starts)) starts = {};
  }
}

std::string_view DataTable::label(size_t row, size_t column) const {
  const std::vector<std::uint32_t>& starts = block_starts_[column];
  if (starts.empty()) return cell(row, column);
  return cells_.at(*std::prev(std::upper_bound(starts.begin(), starts.end(), structure_.rows[row])),
                   structure_.columns[column]);
}

void DataTable::filter_rows() {
  std::map<size_t, Names> wanted;
  for (const auto& condition : options_.where) {
    const size_t equals = condition.find('=');
    if (equals == std::string::npos) refuse("`where={}`: expected COLUMN=VALUE", excerpt(condition));
    wanted[column(condition.substr(0, equals), "where")].push_back(
        lowercase(plain_name(condition.substr(equals + 1))));
  }
  const auto matches = [&](size_t row, size_t c, const std::string& value) {
    check_calculated(label(row, c), row);
    const auto number = parse_number(value);
    return lowercase(plain_name(label(row, c))) == value || (number && number == try_number(label(row, c)));
  };
  std::vector<std::uint32_t> kept;
  for (size_t row = 0; row < rows(); ++row) {
    const auto holds = [&](const auto& entry) {
      return std::any_of(entry.second.begin(), entry.second.end(),
                         [&](const auto& value) { return matches(row, entry.first, value); });
    };
    if (std::all_of(wanted.begin(), wanted.end(), holds)) kept.push_back(structure_.rows[row]);
  }
  if (kept.empty()) refuse("{}: no row has {}", file_, join(options_.where, " and "));
  for (const auto& [c, values] : wanted) {
    for (const std::string& value : values) {
      size_t row = 0;
      while (row < rows() && !matches(row, c, value)) ++row;
      if (row == rows()) warn("{}: `where`: no row has '{}' in {}", file_, excerpt(value), quoted(c));
    }
  }
  structure_.rows = std::move(kept);
  for (const auto& [c, values] : wanted) {
    if (values.size() == 1) filtered_.push_back(c);
  }
}

DataTable::Kind DataTable::kind_of(size_t column) const {
  constexpr size_t kTellingCells = 200;
  std::map<Kind, size_t> counts;
  size_t seen = 0;
  for (size_t row = 0; row < rows() && seen < kTellingCells; ++row) {
    const std::string_view text = cell(row, column);
    if (is_missing(text)) continue;
    ++seen;
    if (is_number(text) || text == kUncalculated || read_bound(text, decimal_)) {
      ++counts[Kind::numbers];
    } else if (looks_like_value(text)) {
      ++counts[read_duration(text) ? Kind::durations : Kind::dates];
    }
  }
  if (2 * (counts[Kind::numbers] + counts[Kind::dates] + counts[Kind::durations]) <= seen) return Kind::text;
  return std::max({Kind::numbers, Kind::dates, Kind::durations},
                  [&](Kind a, Kind b) { return counts[a] < counts[b]; });
}

}  // namespace spall
