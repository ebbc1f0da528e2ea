// Results as one HTML page or an SVG chart. docs/studies.md lists the charts.
#pragma once

#include <spall/monitor.h>
#include <spall/options.h>
#include <spall/results.h>

namespace spall {

inline const std::vector<std::string> kChartChoices{"pf",     "beta",     "trajectories", "histogram",
                                                    "map",    "response", "sensitivity",  "annual",
                                                    "inputs", "readings"};

struct ReportRequest {
  std::vector<ResultsSource> results = {};  ///< several are overlaid
  std::filesystem::path output = {};        ///< .html for the page, .svg for one chart; nowhere by default
  /// One of kChartChoices, for .svg; the first that the results have by default. With no output, naming
  /// one asks for it in place of the page.
  std::string chart = {};
  std::vector<std::string> method = {};  ///< analytic curves to draw and verify; the most accurate by default
  bool no_verify = false;                ///< compute no analytic curve
  std::string title = {};                ///< the job's by default
  std::vector<std::string> label = {};   ///< one for each of several results
  std::optional<double> contour = {};    ///< the probability to outline on a map; the target by default
  std::optional<Count> threads = {};     ///< one for each core by default
  bool force = false;                    ///< replace a file that spall did not write
  bool annual = false;                   ///< draw the annual reliability too, as a target on it does
};

struct Report {
  std::string document;  ///< HTML or SVG, with no script and no outside reference
  std::vector<std::string> warnings;
  std::vector<SavedFile> saved;
};

Report report(const ReportRequest& request, const Monitor& monitor = {});

}  // namespace spall
