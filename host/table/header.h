// Where a table's names end and its data begin.
#pragma once

#include "host/table/cells.h"

namespace spall {

struct Head {
  std::optional<size_t> header;
  Names names = {}, units = {};
  size_t first = 0;       ///< its first row; those above are titles
  size_t first_data = 0;  ///< the row after its last
};

/// What the body of a table is like, judged from its first rows.
class Survey {
 public:
  explicit Survey(const Cells& cells);

  Head find_head() const;
  /// For a header that is known to be in this row.
  Head head_at(size_t row) const;

  struct Count {
    size_t filled = 0, values = 0;
  };
  Count count(size_t row) const { return row < counts_.size() ? counts_[row] : count_cells(row); }
  size_t usual_width() const { return usual_width_; }

 private:
  Count count_cells(size_t row) const;
  Names row_names(size_t row) const;
  bool is_wide(size_t row) const;
  bool fits_body(size_t row) const;
  size_t first_of_body() const;
  bool has_label_first(size_t row) const;
  bool has_names_above(size_t row) const;
  bool is_under_one_name(size_t row) const;
  bool is_under_merged_name(size_t row) const;
  bool is_faulty_data(size_t row) const;
  bool is_default_header(size_t row) const;
  bool is_units(size_t row) const;
  bool is_rule(size_t row) const;
  bool is_index_names(size_t row) const;

  const Cells& cells_;
  std::vector<Count> counts_;  ///< of the rows that are looked at
  std::vector<size_t> numeric_;
  size_t usual_width_ = 0;
};

}  // namespace spall
