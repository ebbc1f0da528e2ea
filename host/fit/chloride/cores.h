// Chloride profiles: the content at several depths in each core.
#pragma once

#include "host/table/data_table.h"
#include "host/table/source.h"

namespace spall {

struct CoreOptions {
  Names unit = {};
  std::string depth = {}, value = {};
  std::string age = {};         ///< a column, or a number of years
  std::string depth_unit = {};  ///< mm, cm, m or in; else from the header
  std::string layout = {};      ///< as for records
  bool drop_surface = false;    ///< the shallowest slice, which rain and drying disturb
  bool from_peak = false;       ///< drop every slice above the one with the most chloride
};

struct Slice {
  double depth_mm, content;
  size_t line;
  bool under_limit = false;  ///< all that is known is that the content is below `content`
};

struct Core {
  std::string name;
  double age_years;
  std::vector<Slice> slices;  ///< by depth
};

struct Cores {
  std::string file, content_name;
  std::vector<Core> cores;
  TableSource source;
};

/// Warns of cores that repeat a depth or peak below the surface.
Cores read_cores(const DataTable& table, const CoreOptions& options);

}  // namespace spall
