#include "host/report/report.h"

#include <spall/report.h>

#include "host/api/request.h"
#include "host/api/results_state.h"
#include "host/report/svg.h"

namespace spall {
namespace {

Report report_results(const ReportRequest& request) {
  const ReportOptions options{.title = request.title,
                              .labels = request.label,
                              .methods = request.method,
                              .verify = !request.no_verify,
                              .chart = checked_choice("chart", request.chart, kChartChoices),
                              .contour = checked_number("contour", request.contour, Range::probability),
                              .annual = request.annual};
  if (request.results.empty()) refuse("a report needs at least one result");
  const bool as_svg = request.output.empty() ? !options.chart.empty() : wants_svg(request.output);
  OutputGuard guard(
      map_to_vector(request.results, [](const ResultsSource& source) { return file_of(source); }),
      request.force);
  const auto output = claim_picture(guard, request.output);

  std::vector<NamedResults> results;
  for (const ResultsSource& source : request.results)
    results.push_back(load_results(source, request.results.size() > 1 ? results.size() + 1 : 0));

  Report made{make_report(std::move(results), as_svg, options), warnings_of_call(), {}};
  if (output) {
    output->write(made.document);
    made.saved.push_back({request.output});
  }
  return made;
}

}  // namespace

Report report(const ReportRequest& request, const Monitor& monitor) {
  return as_call(monitor, request.threads, [&] { return report_results(request); });
}

}  // namespace spall
