#include "options.h"
#include "printing.h"

namespace spall::cli {
namespace {

struct ReportCommand {
  void declare(const Command& command) {
    command.texts("RESULTS", request.results, "FILE.h5", "Stored results; several are overlaid");
    command.text("-o,--output", request.output, "FILE", ".html for the whole report, .svg for one chart");
    command.texts("--method", request.method, "METHOD",
                  "An analytic curve to draw and verify; repeatable; the most accurate by default");
    command.flag("--no-verify", request.no_verify, "Compute no analytic curve");
    command.text("--title", request.title, "TEXT", "The job's title by default");
    command.texts("--label", request.label, "TEXT", "Names an overlaid result; one for each");
    command.choice("--chart", request.chart, kChartChoices, "The chart for .svg");
    command.number("--contour", request.contour, "PF", "The contour on a map; the target by default");
    command.flag("--annual", request.annual, "Draw the annual reliability too");
    declare_force(command, request.force);
    declare_threads(command, request.threads);
  }

  Exit run() const {
    if (request.output.empty()) throw InputError("report needs -o FILE.html or -o FILE.svg");
    const Report made = report(request);
    print_afterword(made.warnings, made.saved);
    return Exit::done;
  }

  ReportRequest request;
};

}  // namespace

void add_report_command(const Command& parent) {
  add_command<ReportCommand>(parent, "report", "Draw results as one HTML page or an SVG chart");
}

}  // namespace spall::cli
