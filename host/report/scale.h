// An axis: its range, its ticks, and where a value falls on it.
#pragma once

#include "host/base/chart.h"

namespace spall {

class Scale {
 public:
  struct Tick {
    double value;
    std::string markup;  ///< empty for a minor tick
    size_t letters;
  };

  /// Covers the finite `values`, out to round numbers unless `tight`.
  Scale(const Axis& axis, Values values, size_t most_ticks, bool tight);

  /// From 0 to 1 within the range, and not far outside it.
  double share(double value) const;
  bool shows(double value) const { return std::isfinite(value) && (!logarithmic_ || value > 0); }
  const std::vector<Tick>& ticks() const { return ticks_; }

 private:
  void make_linear(size_t most_ticks, bool tight);
  void make_logarithmic(size_t most_ticks);

  bool logarithmic_;
  double low_ = 0, high_ = 1;
  std::vector<Tick> ticks_;
};

}  // namespace spall
