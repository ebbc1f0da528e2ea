#include "host/table/data_table.h"

#include "host/base/encoding.h"
#include "host/base/file.h"
#include "host/base/log.h"
#include "host/base/text.h"
#include "host/table/values.h"

namespace spall {
namespace {

Cells read_cells(std::string bytes, const std::string& file, const TableOptions& options) {
  if (bytes.starts_with("PK\3\4")) return read_workbook(bytes, file, options.sheet);
  if (bytes.starts_with("\xD0\xCF\x11\xE0"))
    refuse("{}: is an old .xls or a password-protected workbook; save it as .xlsx or CSV", file);
  if (bytes.starts_with("\x89HDF"))
    refuse("{}: is an HDF5 file, not a table; `run(trajectories_csv)` writes one", file);
  if (!options.sheet.empty()) refuse("{}: is not an .xlsx workbook, so it has no `sheet`", file);
  const DecodedText decoded = decode_text(std::move(bytes), file);
  if (decoded.guessed) note("{}: is not UTF-8, so it is read as Windows-1252", file);
  return split_text(decoded.text, file,
                    options.decimal.empty() ? '\0' : (options.decimal == "comma" ? ',' : '.'));
}

Names words_of(std::string name) {
  std::replace_if(
      name.begin(), name.end(),
      [](char c) { return c == '_' || c == '-' || c == '.' || c == '/' || c == ','; }, ' ');
  Names words = split(name, ' ');
  std::erase(words, "");
  return words;
}

}  // namespace

DataTable DataTable::load(const Path& path, const TableOptions& options) {
  return {read_file(path, "data file", kDataLimitMegabytes), path.string(), options};
}

DataTable::DataTable(std::string bytes, std::string file, TableOptions options)
    : file_(std::move(file)),
      options_(std::move(options)),
      cells_(read_cells(std::move(bytes), file_, options_)),
      structure_(find_structure(cells_, file_)),
      is_workbook_(cells_.has_typed_numbers) {
  if (!structure_.skipped.empty()) note("{}: skipped {}", file_, join(structure_.skipped));
  choose_decimal_mark();
  if (!options_.where.empty()) filter_rows();
}

DataTable::DataTable(const DataFrame& frame, TableOptions options)
    : file_(frame.name),
      options_(std::move(options)),
      cells_(read_frame(frame, options_.decimal == "comma" ? ',' : '.')),
      structure_(plain_structure(cells_, file_)) {
  if (!options_.sheet.empty()) refuse("{}: is not an .xlsx workbook, so it has no `sheet`", file_);
  choose_decimal_mark();
  if (!options_.where.empty()) filter_rows();
}

void DataTable::choose_decimal_mark() {
  if (!options_.decimal.empty()) {
    decimal_ = options_.decimal == "comma" ? ',' : '.';
    return;
  }
  // Cells that only one mark can explain.
  size_t points = 0;
  size_t commas = 0;
  size_t open_commas = 0;
  for (size_t row = 0; row < rows() && points + commas < 10'000; ++row) {
    for (size_t c = 0; c < std::min(columns(), cells_.width(structure_.rows[row])); ++c) {
      const std::string_view text = cell(row, c);
      if (text.find_first_of(".,") == std::string_view::npos) continue;
      const bool by_point = read_number(text, '.').has_value();
      const bool by_comma = read_number(text, ',').has_value();
      points += by_point && !by_comma ? 1 : 0;
      commas += by_comma && !by_point ? 1 : 0;
      open_commas += by_comma && by_point && text.find(',') != std::string_view::npos ? 1 : 0;
    }
  }
  const bool by_custom = points + commas == 0 && open_commas > 0 && cells_.separator == ';';
  decimal_ = !cells_.has_typed_numbers && (commas > points || by_custom) ? ',' : '.';
  grouping_is_sure_ = decimal_ == '.' && points > 0 && cells_.separator == ',';
  if (decimal_ == ',') note("{}: read with decimal commas", file_);
}

void DataTable::filter_rows() {
  std::map<size_t, Names> wanted;
  for (const auto& condition : options_.where) {
    const size_t equals = condition.find('=');
    if (equals == std::string::npos) refuse("`where={}`: expected COLUMN=VALUE", excerpt(condition));
    wanted[column(condition.substr(0, equals), "where")].push_back(
        lowercase(trim(condition.substr(equals + 1))));
  }
  const auto matches = [&](size_t row, size_t c, const std::string& value) {
    const auto number = parse_number(value);
    return lowercase(cell(row, c)) == value || (number && number == try_number(cell(row, c)));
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
  structure_.rows = std::move(kept);
  for (const auto& [c, values] : wanted) {
    if (values.size() == 1) filtered_.push_back(c);
  }
}

std::string DataTable::name(size_t column) const {
  const std::string_view given =
      structure_.header ? cells_.at(*structure_.header, structure_.columns[column]) : "";
  return given.empty() ? fmt::format("column {}", column + 1) : std::string(given);
}

std::string DataTable::bare_name(size_t column) const { return lowercase(name_without_unit(column)); }

std::string DataTable::stated_unit(size_t column) const {
  const std::string_view below =
      structure_.units ? cells_.at(*structure_.units, structure_.columns[column]) : "";
  std::string text = lowercase(is_missing_mark(below) ? name(column) : std::string(below));
  if (const size_t open = text.find_first_of("(["); open != std::string::npos)
    return std::string(trim(text.substr(open + 1, text.find_first_of(")]", open) - open - 1)));
  return is_missing_mark(below) ? "" : text;
}

std::string DataTable::unit(size_t column) const {
  if (std::string stated = stated_unit(column); !stated.empty()) return stated;
  const Names words = words_of(lowercase(name(column)));
  return words.empty() ? "" : words.back();
}

std::string DataTable::column_list() const {
  Names names;
  for (size_t c = 0; c < std::min<size_t>(columns(), 13); ++c)
    names.push_back(c < 12 ? excerpt(name(c)) : "...");
  return join(names);
}

size_t DataTable::column(const std::string& wanted, std::string_view option) const {
  const std::string given = lowercase(trim(wanted));
  const std::array<std::function<bool(size_t)>, 3> tests{
      [&](size_t c) { return lowercase(name(c)) == given; }, [&](size_t c) { return bare_name(c) == given; },
      [&](size_t c) { return words_of(bare_name(c)) == words_of(given); }};
  for (const auto& test : tests) {
    std::vector<size_t> found;
    for (size_t c = 0; c < columns(); ++c) {
      if (test(c)) found.push_back(c);
    }
    if (found.size() > 1)
      refuse("{}: columns {} and {} are both named '{}'; give `{}` the number of one", file_, found[0] + 1,
             found[1] + 1, excerpt(wanted), option);
    if (!found.empty()) return found[0];
  }
  const double number = parse_number(given.substr(given.starts_with('#') ? 1 : 0)).value_or(0);
  if (number >= 1 && number <= static_cast<double>(columns()) && number == std::floor(number))
    return static_cast<size_t>(number) - 1;
  refuse("{}: `{}` '{}' is not a column; there are {}", file_, option, excerpt(wanted), column_list());
}

std::optional<size_t> DataTable::find(const std::string& wanted, std::string_view option, const Names& usual,
                                      const std::vector<size_t>& taken) const {
  if (!wanted.empty()) return column(wanted, option);
  // The whole name first; then any of its words, as in "crack width mm".
  for (const bool whole : {true, false}) {
    std::vector<size_t> found;
    for (size_t c = 0; has_header() && c < columns(); ++c) {
      const Names words = whole ? Names{bare_name(c)} : words_of(bare_name(c));
      const bool numbered = words.size() > 1 && parse_number(words.back());  // "unit 3" is one unit of many
      if (!contains(taken, c) && !numbered &&
          std::any_of(words.begin(), words.end(), [&](const auto& word) { return contains(usual, word); }))
        found.push_back(c);
    }
    if (found.size() == 1) return found[0];
    if (found.size() > 1 && whole)
      refuse("{}: both '{}' and '{}' could be the {} column; choose with `{}`", file_, name(found[0]),
             name(found[1]), option, option);
  }
  return std::nullopt;
}

bool DataTable::is_numeric(size_t column) const {
  int balance = 0;
  for (size_t row = 0, seen = 0; row < rows() && seen < 200; ++row) {
    if (is_missing(row, column)) continue;
    balance += looks_like_value(cell(row, column)) ? 1 : -1;
    ++seen;
  }
  return balance > 0;
}

bool DataTable::is_missing(size_t row, size_t column) const { return is_missing_mark(cell(row, column)); }

std::optional<double> DataTable::try_number(std::string_view text) const {
  return read_number(text, decimal_);
}

std::optional<double> DataTable::try_number(size_t row, size_t column) const {
  const std::string_view text = cell(row, column);
  const char other = decimal_ == '.' ? ',' : '.';
  if (!grouping_is_sure_ && text.find(other) != std::string_view::npos && read_number(text, other) &&
      read_number(text, decimal_)) {
    refuse(
        "{}: '{}' in '{}' is ambiguous: the '{}' may mark decimals or thousands; give `decimal=point` or "
        "`decimal=comma`",
        place(row), excerpt(text), excerpt(name(column)), other);
  }
  return read_number(text, decimal_);
}

double DataTable::number(size_t row, size_t column) const {
  if (is_missing(row, column)) return kUndefined;
  const std::string_view text = cell(row, column);
  const std::optional<double> value = try_number(row, column);
  if (value && std::abs(*value) <= 1e100) return *value;
  const std::string problem =
      value ? "is beyond the limit of 1e100"
      : read_number(text, decimal_ == '.' ? ',' : '.')
          ? fmt::format("has another decimal mark than the '{}' of the rest; use one throughout", decimal_)
          : "is not a number";
  refuse("{}: '{}' in '{}' {}", place(row), excerpt(text), excerpt(name(column)), problem);
}

Values DataTable::numbers(size_t column) const {
  Values values(rows());
  for (size_t row = 0; row < rows(); ++row) values[row] = number(row, column);
  return values;
}

}  // namespace spall
