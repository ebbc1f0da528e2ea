// A page, or one chart, from stored results.
#pragma once

#include "host/study/verify.h"

namespace spall {

struct ReportOptions {
  std::string title = {};
  Names labels = {};   ///< of several results, in order
  Names methods = {};  ///< to draw and verify against; by default the most accurate that applies
  bool verify = true;
  std::string chart = {};  ///< for an SVG file; by default the first
  std::optional<double> contour = {};
  bool annual = false;  ///< whether to draw the annual index, as a target on it does too
};

std::string make_report(std::vector<NamedResults> results, bool as_svg, const ReportOptions& options);

}  // namespace spall
