// What was read from a table, so that the user can see whether that is what they meant.
#pragma once

#include "host/base/common.h"

namespace spall {

struct TableSource {
  struct Role {
    std::string name;  ///< as its option is named
    Names columns;
    std::string unit;  ///< empty if the table does not say
    bool has_unit;     ///< whether its numbers are of a kind that has one
  };

  /// Empty if there is no such role, or it has none.
  std::string unit_of(std::string_view role) const {
    const auto found =
        std::find_if(roles.begin(), roles.end(), [&](const Role& one) { return one.name == role; });
    return found == roles.end() ? "" : found->unit;
  }

  std::string file, form;  ///< as DataTable gives them
  std::string layout;      ///< such as "a column for each unit"; empty for the plain one
  size_t rows = 0, first_line = 0, last_line = 0;
  std::vector<Role> roles;
  Names unused;
};

}  // namespace spall
