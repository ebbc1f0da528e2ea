// The part that each column of a table plays. Every reader takes its columns here, so what is left is known.
#pragma once

#include "host/table/data_table.h"
#include "host/table/source.h"

namespace spall {

using Columns = std::vector<size_t>;

class Roles {
 public:
  explicit Roles(const DataTable& table);

  const DataTable& table() const { return table_; }

  /// A role is named as its option is. It may have several columns, and a column several roles.
  size_t take(const std::string& role, size_t column);
  /// The same for a column that the user has named; none for an empty name.
  std::optional<size_t> take_named(const std::string& role, const std::string& wanted);
  /// That one, or else the only free column with a usual name that `suits`. Refuses two such.
  std::optional<size_t> find(const std::string& role, const std::string& wanted, const Names& usual,
                             const std::function<bool(size_t)>& suits = {});
  /// It has no role, and is no candidate for one.
  void set_aside(size_t column) { states_[column] = State::aside; }

  /// Not taken, set aside, ignored or fixed by `where`, nor the numbers of the rows.
  bool is_free(size_t column) const { return states_[column] == State::free; }
  Columns free() const;
  /// Those with numbers that are not dates.
  Columns free_numbers() const;
  Columns of(const std::string& role) const;

  /// Where it is not the one in the header.
  void set_unit(const std::string& role, std::string unit) { units_[role] = std::move(unit); }
  void set_layout(std::string layout) { layout_ = std::move(layout); }

  TableSource source() const;

 private:
  enum class State : std::uint8_t { free, taken, filtered, aside };

  bool has_numbered_twin(size_t column) const;

  const DataTable& table_;
  std::vector<State> states_;
  std::vector<std::pair<std::string, Columns>> roles_;
  std::map<std::string, std::string> units_;
  std::string layout_;
};

/// The column as it would be given to an option, in quotes if a shell needs them.
std::string as_argument(const DataTable& table, size_t column);

}  // namespace spall
