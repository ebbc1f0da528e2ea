// Chloride profiles: the content at several depths in each core.
#pragma once

#include "host/table/data_table.h"

namespace spall {

struct CoreOptions {
  std::string unit = {}, depth = {}, value = {};
  std::string age = {};         ///< a column, or a number of years
  std::string depth_unit = {};  ///< mm, cm, m or in; else from the header
  bool drop_surface = false;    ///< the shallowest slice, which rain and drying disturb
};

struct Core {
  std::string name;
  double age_years;
  Values depth_mm, content;  ///< by depth
};

struct Cores {
  std::string file, content_name;
  std::vector<Core> cores;
};

Cores read_cores(const DataTable& table, const CoreOptions& options);

}  // namespace spall
