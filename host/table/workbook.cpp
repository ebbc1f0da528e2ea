// An .xlsx workbook into cells.
#include <zip.h>

#include <chrono>
#include <pugixml.hpp>

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/table/cells.h"

namespace spall {
namespace {

constexpr zip_uint64_t kPartLimit = zip_uint64_t{256} << 20;
constexpr size_t kCellLimit = 50'000'000;

/// Some programs put a prefix on every name.
bool is_named(const pugi::xml_node& node, std::string_view name) {
  const std::string_view full = node.name();
  return full.substr(full.find(':') + 1) == name;
}

pugi::xml_node child_named(const pugi::xml_node& node, std::string_view name) {
  return node.find_child([&](const pugi::xml_node& child) { return is_named(child, name); });
}

std::string rich_text(const pugi::xml_node& node) {
  std::string text = child_named(node, "t").child_value();
  for (const auto& run : node.children()) {
    if (is_named(run, "r")) text += child_named(run, "t").child_value();
  }
  return text;
}

bool is_date_format(int id, std::string_view code) {
  if ((id >= 14 && id <= 17) || id == 22) return true;
  char closing = 0;
  for (const char c : lowercase(code)) {
    if (closing == 0 && (c == 'y' || c == 'd')) return true;
    if (closing == 0 && (c == '"' || c == '[')) {
      closing = c == '[' ? ']' : c;
    } else if (c == closing) {
      closing = 0;
    }
  }
  return false;
}

class Workbook {
 public:
  Workbook(std::string_view bytes, const std::string& file) : file_(file), archive_(nullptr, zip_discard) {
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (!archive_) {
      zip_source_free(source);
      refuse("{}: looks like an .xlsx workbook but is damaged or cut short", file);
    }
    const auto book = part("xl/workbook.xml");
    if (!book.document_element())
      refuse("{}: is a zip archive but not an .xlsx workbook; save it as .xlsx or CSV", file);
    from_1904_ = child_named(book.document_element(), "workbookPr").attribute("date1904").as_bool();
    awaits_calculation_ =
        child_named(book.document_element(), "calcPr").attribute("fullCalcOnLoad").as_bool();
    const auto links = part("xl/_rels/workbook.xml.rels");
    for (const auto& sheet : child_named(book.document_element(), "sheets")) {
      const auto id = sheet.find_attribute(
          [](const pugi::xml_attribute& a) { return std::string_view(a.name()).ends_with(":id"); });
      const std::string target =
          links.document_element().find_child_by_attribute("Id", id.value()).attribute("Target").value();
      names.emplace_back(sheet.attribute("name").value());
      parts_.push_back(target.starts_with('/') ? target.substr(1) : "xl/" + target);
    }
    const auto strings = part("xl/sharedStrings.xml");
    for (const auto& item : strings.document_element()) strings_.push_back(rich_text(item));
    const auto styles = part("xl/styles.xml");
    std::map<int, std::string> codes;
    for (const auto& format : child_named(styles.document_element(), "numFmts"))
      codes[format.attribute("numFmtId").as_int()] = format.attribute("formatCode").value();
    for (const auto& style : child_named(styles.document_element(), "cellXfs")) {
      const int id = style.attribute("numFmtId").as_int();
      date_styles_.push_back(is_date_format(id, codes[id]));
    }
  }

  Cells read(size_t sheet) const {
    Cells cells;
    cells.has_typed_numbers = true;
    const auto document = part(parts_[sheet]);
    size_t line = 0;
    size_t letters = 0;
    for (const auto& row : child_named(document.document_element(), "sheetData")) {
      cells.begin_row(line = row.attribute("r").as_uint(static_cast<unsigned>(line + 1)));
      size_t filled = 0;
      size_t column = 0;
      for (const auto& cell : row.children()) {
        column = std::max(column + 1, column_number(cell.attribute("r").value()));
        const std::string text = text_of(cell, line);
        if (text.empty()) continue;
        for (; filled + 1 < column; ++filled) cells.add("");
        cells.add(text);
        ++filled;
        if ((letters += text.size()) > kPartLimit || cells.cells() > kCellLimit) too_large();
      }
      cells.end_row();
    }
    return cells;
  }

  Names names;

 private:
  [[noreturn]] void too_large() const {
    refuse("{}: unpacks to more than the limit of 256 MB for a data file", file_);
  }

  /// Empty if the part is absent.
  pugi::xml_document part(const std::string& name) const {
    pugi::xml_document document;
    zip_stat_t status;
    if (zip_stat(archive_.get(), name.c_str(), ZIP_FL_NOCASE, &status) != 0) return document;
    if (status.size > kPartLimit) too_large();
    std::string bytes(status.size + 1, '\0');  // reading past the end checks the checksum
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> entry(
        zip_fopen_index(archive_.get(), status.index, 0), zip_fclose);
    const bool whole =
        entry &&
        zip_fread(entry.get(), bytes.data(), bytes.size()) == static_cast<zip_int64_t>(status.size) &&
        zip_fread(entry.get(), &bytes.back(), 1) == 0;
    if (!whole || !document.load_buffer(bytes.data(), status.size))
      refuse("{}: is damaged: cannot read its part {}", file_, excerpt(name));
    return document;
  }

  /// "AB12" is 28.
  static size_t column_number(std::string_view reference) {
    size_t number = 0;
    for (const char c : reference.substr(0, 3)) {
      if (c >= 'A' && c <= 'Z') number = number * 26 + static_cast<size_t>(c - 'A' + 1);
    }
    return number;
  }

  std::string text_of(const pugi::xml_node& cell, size_t line) const {
    const std::string_view type = cell.attribute("t").value();
    const auto value = child_named(cell, "v").text();
    if (type == "inlineStr") return rich_text(child_named(cell, "is"));
    // A program that cannot calculate leaves the value out, or writes 0 and asks for a calculation on
    // opening.
    const bool uncalculated =
        value.empty() ? type != "str" : awaits_calculation_ && value.get() == std::string_view("0");
    if (uncalculated && child_named(cell, "f")) {
      refuse(
          "{}:{}: a formula has no stored value; open the workbook in a spreadsheet, recalculate it and save "
          "it again",
          file_, line);
    }
    if (type == "s") {
      if (value.as_ullong() >= strings_.size())
        refuse("{}:{}: is damaged: a cell's text is missing", file_, line);
      return strings_[value.as_ullong()];
    }
    const size_t style = cell.attribute("s").as_uint();
    const double serial = parse_number(value.get()).value_or(-1);
    if ((!type.empty() && type != "n") || style >= date_styles_.size() || !date_styles_[style] ||
        serial < 0 || serial > 2e6)
      return value.get();
    const auto seconds = std::llround(serial * 86400);
    const std::chrono::year_month_day date{
        std::chrono::sys_days{std::chrono::days{seconds / 86400 - (from_1904_ ? 24107 : 25569)}}};
    return fmt::format("{:04}-{:02}-{:02} {:02}:{:02}:{:02}", int{date.year()}, unsigned{date.month()},
                       unsigned{date.day()}, seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
  }

  const std::string& file_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive_;
  Names parts_, strings_;
  std::vector<bool> date_styles_;
  bool from_1904_ = false;
  bool awaits_calculation_ = false;
};

}  // namespace

Cells read_workbook(std::string_view bytes, const std::string& file, const std::string& sheet) {
  const Workbook book(bytes, file);
  if (!sheet.empty()) {
    for (size_t i = 0; i < book.names.size(); ++i) {
      if (lowercase(trim(book.names[i])) == lowercase(trim(sheet))) return book.read(i);
    }
    const double number = parse_number(sheet).value_or(0);
    if (number < 1 || number > static_cast<double>(book.names.size()))
      refuse("{}: has no sheet '{}'{}", file, excerpt(sheet), suggest(sheet, book.names));
    return book.read(static_cast<size_t>(number) - 1);
  }
  Cells found;
  for (size_t i = 0; i < book.names.size(); ++i) {
    Cells cells = book.read(i);
    if (cells.rows() == 0) continue;
    if (found.rows() > 0)
      refuse("{}: has several sheets ({}); choose one with `sheet`", file, first_few(book.names));
    found = std::move(cells);
  }
  return found;
}

}  // namespace spall
