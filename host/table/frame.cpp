// The cells of a table in memory, which is then read as a file's would be.
#include "host/base/text.h"
#include "host/table/cells.h"

namespace spall {
namespace {

size_t length_of(const DataColumn& column) {
  return std::visit([](const auto& cells) { return cells.size(); }, column.cells);
}

std::string frame_cell(const DataColumn& column, size_t row, char decimal) {
  if (const auto* texts = std::get_if<Names>(&column.cells)) return plain_spaces((*texts)[row]);
  const double value = std::get<Values>(column.cells)[row];
  if (std::isnan(value)) return "";
  std::string text = fmt::format("{}", value);
  std::replace(text.begin(), text.end(), '.', decimal);
  return text;
}

}  // namespace

Cells read_frame(const DataFrame& frame, char decimal) {
  if (frame.columns.empty()) refuse("{}: has no columns", frame.name);
  const size_t rows = length_of(frame.columns[0]);
  Cells cells;
  cells.has_typed_numbers = true;

  cells.begin_row(0);
  for (size_t c = 0; c < frame.columns.size(); ++c) {
    const DataColumn& column = frame.columns[c];
    if (trim(column.name).empty()) refuse("{}: column {} has no name", frame.name, c + 1);
    if (length_of(column) != rows) {
      refuse("{}: '{}' has {}, but '{}' has {}", frame.name, excerpt(column.name),
             counted(length_of(column), "cell"), excerpt(frame.columns[0].name), with_commas(rows));
    }
    cells.add(column.name);
  }
  cells.end_row();

  // Rows are not ended, which would drop one that is all missing: the readers count what they skip.
  size_t bytes = 0;
  for (size_t row = 0; row < rows; ++row) {
    cells.begin_row(row + 1);
    for (const DataColumn& column : frame.columns) {
      const std::string text = frame_cell(column, row, decimal);
      bytes += text.size() + 1;
      if (bytes > kDataLimitMegabytes << 20)
        refuse("{}: as text it is larger than the limit of {} MB for a table", frame.name,
               kDataLimitMegabytes);
      cells.add(text);
    }
  }
  return cells;
}

}  // namespace spall
