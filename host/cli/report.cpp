#include "host/report/report.h"

#include "host/base/file.h"
#include "host/base/log.h"
#include "host/cli/options.h"
#include "host/report/svg.h"

namespace spall {
namespace {

struct ReportCommand {
  void declare(const Command& command) {
    command.texts("RESULTS", results, "FILE.h5", "Stored results; several are overlaid");
    command.text("-o,--output", output, "FILE", ".html for the whole report, .svg for one chart");
    command.texts("--method", options.methods, "METHOD",
                  "An analytic curve to draw and verify; repeatable; the most accurate by default");
    command.flag("--no-verify", skip_verify, "Compute no analytic curve");
    command.text("--title", options.title, "TEXT", "The job's title by default");
    command.texts("--label", options.labels, "TEXT", "Names an overlaid result; one for each");
    command.choice("--chart", options.chart,
                   {"pf", "beta", "trajectories", "histogram", "map", "response", "sensitivity"},
                   "The chart for .svg");
    command.number("--contour", options.contour, Range::probability, "PF",
                   "The contour on a map; the target by default");
    declare_threads(command, threads);
  }

  Exit run() {
    if (output.empty()) refuse("report needs -o FILE.html or -o FILE.svg");
    const bool as_svg = wants_svg(output);
    check_output(output, results);
    options.verify = !skip_verify;
    write_file(output, make_report({results.begin(), results.end()}, as_svg, options));
    note("saved {}", output);
    return Exit::done;
  }

  Names results;
  std::string output;
  ReportOptions options;
  bool skip_verify = false;
  int threads = 0;
};

}  // namespace

void add_report_command(const Command& parent) {
  add_command<ReportCommand>(parent, "report", "Draw results as one HTML page or an SVG chart");
}

}  // namespace spall
