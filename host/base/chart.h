// What a chart shows. report/svg.h draws it.
#pragma once

#include "host/base/common.h"

namespace spall {

struct Axis {
  std::string label;
  bool logarithmic = false;
  Names categories = {};      ///< names for the places 0, 1, 2, ...
  Values also = {};           ///< values that the range must cover
  double floor = -kInfinity;  ///< values below it do not widen the range
};

struct Layer {
  enum class Kind {
    line,
    dashed,
    thin,  ///< one of many paths
    points,
    band,    ///< from y to `other`
    bars,    ///< from x to `other`, of height y
    ranges,  ///< level bars from x to `other`, at height y
    level,   ///< a reference line at y[0]
  };
  Kind kind;
  std::string label;  ///< in the legend, unless empty
  Values x, y;
  int colour = 0;  ///< a place in the palette; -1 for black
  Values other = {};
};

/// A probability over a grid.
struct Field {
  Values x, y;
  Values values;   ///< x runs fastest
  Values classes;  ///< the rising limits between its shades
  double contour;
};

struct Chart {
  std::string title;
  Axis x, y;
  std::vector<Layer> layers = {};
  std::optional<Field> field = {};
  std::string remark = {};  ///< shown inside the plot
  /// The layers' colours are places in an ordered scale of this many, rather than in the palette.
  int ordered_colours = 0;
};

inline std::string plural_time_unit(const std::string& unit) {
  if (unit == "time") return "units of time";
  return contains(Names{"hour", "day", "week", "month", "year", "cycle", "kilocycle"}, unit) ? unit + "s"
                                                                                             : unit;
}

/// "Time (years)".
inline std::string time_label(const std::string& unit) {
  return unit.empty() || unit == "time" ? "Time" : fmt::format("Time ({})", plural_time_unit(unit));
}

/// Equally spaced values from `low` to `high`.
inline Values evenly_spaced(double low, double high, size_t count) {
  Values values;
  for (size_t i = 0; i < count; ++i)
    values.push_back(std::lerp(low, high, static_cast<double>(i) / static_cast<double>(count - 1)));
  return values;
}

}  // namespace spall
