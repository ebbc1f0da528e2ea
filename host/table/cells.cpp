#include "host/table/cells.h"

#include "host/base/text.h"

namespace spall {

void Cells::begin_row(size_t line) {
  rows_.push_back({static_cast<std::uint32_t>(ends_.size()), static_cast<std::uint32_t>(line)});
  pending_blanks_ = 0;
}

void Cells::add(std::string_view cell) {
  cell = trim(cell);
  if (cell.empty()) {
    ++pending_blanks_;
    return;
  }
  for (; pending_blanks_ > 0; --pending_blanks_) ends_.push_back(static_cast<std::uint32_t>(text_.size()));
  text_ += cell;
  ends_.push_back(static_cast<std::uint32_t>(text_.size()));
}

bool Cells::end_row() {
  if (width(rows_.size() - 1) > 0) return true;
  rows_.pop_back();
  return false;
}

}  // namespace spall
