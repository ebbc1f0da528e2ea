// An .xlsx workbook into cells.
#include "host/base/text.h"
#include "host/table/cells.h"
#include "host/table/number_format.h"
#include "host/table/package.h"

namespace spall {
namespace {

/// Of styles, sheets, or texts that are empty: many times what a spreadsheet allows itself.
constexpr size_t kMostEntries = 500'000;

/// Whether this closes a piece of a cell's text. A phonetic reading is no part of it.
bool ends_text_run(std::string_view name, std::string_view parent) { return name == "t" && parent != "rPh"; }

/// XML cannot hold control characters, which are written as _x000D_.
std::string cell_text(std::string text) {
  constexpr size_t kEscape = std::string_view("_x000D_").size();
  size_t kept = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    const std::string_view rest = std::string_view(text).substr(at, kEscape);
    const bool is_control = rest.size() == kEscape && rest.starts_with("_x000") && rest.ends_with('_');
    text[kept++] = is_control ? ' ' : text[at];
    if (is_control) at += kEscape - 1;
  }
  text.resize(kept);
  return plain_spaces(std::move(text));
}

/// "AB12" is 28.
size_t column_number(std::string_view reference) {
  size_t number = 0;
  for (const char c : reference.substr(0, 3)) {
    if (c >= 'A' && c <= 'Z') number = number * 26 + static_cast<size_t>(c - 'A' + 1);
  }
  return number;
}

/// All but the sheets themselves.
struct Book {
  explicit Book(Package& source) : package(source) {
    read_sheets();
    read_strings();
    read_styles();
  }

  std::optional<std::string_view> shared_string(std::string_view index) const {
    const double place = parse_number(index).value_or(-1);
    if (place < 0 || place + 1 >= static_cast<double>(string_ends.size())) return std::nullopt;
    const auto at = static_cast<size_t>(place);
    return std::string_view(strings).substr(string_ends[at], string_ends[at + 1] - string_ends[at]);
  }

  Package& package;
  Names names, parts;
  std::string strings;
  std::vector<std::uint32_t> string_ends{0};
  std::vector<NumberFormat> styles;
  bool from_1904 = false;
  bool awaits_calculation = false;

 private:
  void count_entry() {
    if (++entries_ > kMostEntries)
      refuse("{}: is beyond the limit of 500,000 styles, sheets and empty texts", package.file());
  }

  void read_sheets() {
    std::map<std::string, std::string, std::less<>> targets;
    package.read("xl/_rels/workbook.xml.rels", {[&](const XmlElement& element) {
                   count_entry();
                   targets.emplace(element.attribute("Id"), element.attribute("Target"));
                 }});
    const auto open = [&](const XmlElement& element) {
      if (element.name == "workbookPr") from_1904 = from_1904 || element.flag("date1904");
      if (element.name == "calcPr") awaits_calculation = element.flag("fullCalcOnLoad");
      if (element.name != "sheet") return;
      count_entry();
      const std::string& target = targets[std::string(element.attribute("id"))];
      names.emplace_back(element.attribute("name"));
      parts.push_back(target.starts_with('/') ? target.substr(1, 1000) : "xl/" + target.substr(0, 1000));
    };
    if (!package.read("xl/workbook.xml", {open}))
      refuse("{}: is a zip archive but not an .xlsx workbook; save it as .xlsx or CSV", package.file());
  }

  void read_strings() {
    std::string item;
    const auto close = [&](std::string_view name, std::string_view parent, std::string_view text) {
      if (ends_text_run(name, parent)) item += text;
      if (name != "si") return;
      if (item.empty()) count_entry();
      strings += cell_text(std::exchange(item, {}));
      string_ends.push_back(static_cast<std::uint32_t>(strings.size()));
    };
    package.read("xl/sharedStrings.xml", {[](const XmlElement&) {}, close});
  }

  void read_styles() {
    std::map<size_t, NumberFormat> own_formats;
    package.read("xl/styles.xml", {[&](const XmlElement& element) {
                   if (element.parent != "numFmts" && element.parent != "cellXfs") return;
                   count_entry();
                   const size_t id = element.count("numFmtId");
                   if (element.name == "numFmt")
                     own_formats[id] = format_of_code(element.attribute("formatCode"));
                   if (element.name == "xf")
                     styles.push_back(own_formats.contains(id) ? own_formats[id]
                                                               : built_in_format(static_cast<int>(id)));
                 }});
  }

  size_t entries_ = 0;
};

class SheetReader {
 public:
  SheetReader(const Book& book, size_t sheet) : book_(book) {
    cells_.has_typed_numbers = true;
    cells_.sheet = book.names[sheet].empty() ? std::to_string(sheet + 1) : book.names[sheet];
    book.package.read(book.parts[sheet], {[this](const XmlElement& element) { open(element); },
                                          [this](std::string_view name, std::string_view parent,
                                                 std::string_view text) { close(name, parent, text); }});
  }

  Cells take() { return std::move(cells_); }

 private:
  void open(const XmlElement& element) {
    if (element.name == "c" && in_row_) {
      column_ = std::max(column_ + 1, column_number(element.attribute("r")));
      type_ = element.attribute("t");
      style_ = element.count("s");
      value_.clear();
      has_formula_ = false;
    } else if (element.name == "f") {
      has_formula_ = true;
    } else if (element.name == "row" && element.parent == "sheetData" && !in_row_) {
      line_ = element.count("r", line_ + 1);
      cells_.begin_row(line_);
      column_ = last_filled_ = 0;
      in_row_ = true;
    } else if (element.name == "mergeCell") {
      const Names corners = split(element.attribute("ref"), ':');
      const size_t column = column_number(corners[0]);
      if (column > 0 && column == column_number(corners.back())) cells_.merged_columns.insert(column - 1);
    }
  }

  void close(std::string_view name, std::string_view parent, std::string_view text) {
    if (!in_row_) return;
    if (name == "v" || ends_text_run(name, parent)) {
      value_ += text;
    } else if (name == "c" && column_ > last_filled_) {
      add_cell();
    } else if (name == "row") {
      cells_.end_row();
      in_row_ = false;
    }
  }

  void add_cell() {
    // Blanks before a cell take room, so a few cells far to the right could take a great deal.
    constexpr size_t kFreeBlanks = 2'000'000;
    constexpr size_t kBlanksPerCell = 50;
    if (value_.empty() && !has_formula_) return;
    const std::string text = text_of_cell();
    if (trim(text).empty()) return;
    cells_.add_blanks(column_ - last_filled_ - 1);
    cells_.add(text);
    last_filled_ = column_;

    bytes_ += text.size();
    if (bytes_ + cells_.cells() > kDataLimitMegabytes << 20) book_.package.refuse_size();
    if (cells_.cells() > kFreeBlanks + kBlanksPerCell * ++filled_) {
      refuse(
          "{}:{}: is beyond the limit of 50 blank cells for each that holds something; delete what stands "
          "far to the right of the table",
          book_.package.file(), line_);
    }
  }

  std::string text_of_cell() {
    // A program that cannot calculate leaves the value out, or writes 0 and asks for a calculation on
    // opening.
    const bool lacks_value = value_.empty() ? type_ != "str" : book_.awaits_calculation && value_ == "0";
    if (has_formula_ && lacks_value) return std::string(kUncalculated);
    if (type_ == "s") {
      const std::optional<std::string_view> text = book_.shared_string(value_);
      if (!text) refuse("{}:{}: is damaged: a cell's text is missing", book_.package.file(), line_);
      return std::string(*text);
    }
    if (!type_.empty() && type_ != "n") return cell_text(value_);

    const NumberFormat format = style_ < book_.styles.size() ? book_.styles[style_] : NumberFormat::plain;
    if (format == NumberFormat::plain) return value_;
    if (format == NumberFormat::percent) cells_.percent_columns.insert(column_ - 1);
    return time_cell(parse_number(value_).value_or(-1), format, book_.from_1904).value_or(value_);
  }

  const Book& book_;
  Cells cells_;
  size_t line_ = 0, last_filled_ = 0, filled_ = 0, bytes_ = 0;
  bool in_row_ = false;

  // The cell that is open.
  size_t column_ = 0, style_ = 0;
  std::string type_, value_;
  bool has_formula_ = false;
};

size_t sheet_number(const Book& book, const std::string& sheet) {
  for (size_t i = 0; i < book.names.size(); ++i) {
    if (lowercase(plain_name(book.names[i])) == lowercase(plain_name(sheet))) return i;
  }
  const double number = parse_number(sheet).value_or(0);
  if (number < 1 || number > static_cast<double>(book.names.size()))
    refuse("{}: has no sheet '{}'{}", book.package.file(), excerpt(sheet), suggest(sheet, book.names));
  return static_cast<size_t>(number) - 1;
}

}  // namespace

Cells read_workbook(std::string_view bytes, const std::string& file, const std::string& sheet) {
  Package package(bytes, file);
  const Book book(package);
  if (!sheet.empty()) return SheetReader(book, sheet_number(book, sheet)).take();

  Cells found;
  for (size_t i = 0; i < book.names.size(); ++i) {
    Cells cells = SheetReader(book, i).take();
    if (cells.rows() == 0) continue;
    if (found.rows() > 0)
      refuse("{}: has several sheets ({}); choose one with `sheet`", file, first_few(book.names));
    found = std::move(cells);
  }
  return found;
}

}  // namespace spall
