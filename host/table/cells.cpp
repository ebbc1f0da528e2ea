#include "host/table/cells.h"

#include "host/base/text.h"

namespace spall {

void Cells::add(std::string_view cell) {
  text_ += trim(cell);
  ends_.push_back(static_cast<std::uint32_t>(text_.size()));
}

bool Cells::end_row() {
  const size_t last = rows_.size() - 1;
  while (width(last) > 0 && at(last, width(last) - 1).empty()) ends_.pop_back();
  if (width(last) > 0) return true;
  rows_.pop_back();
  return false;
}

std::string_view Cells::at(size_t row, size_t column) const {
  if (column >= width(row)) return {};
  const size_t index = rows_[row].first + column;
  const size_t start = index == 0 ? 0 : ends_[index - 1];
  return std::string_view(text_).substr(start, ends_[index] - start);
}

}  // namespace spall
