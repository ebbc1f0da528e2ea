#include <spall/study.h>

#include "host/api/job_state.h"
#include "host/api/output_state.h"
#include "host/api/request.h"
#include "host/base/log.h"
#include "host/base/text.h"
#include "host/forms/design_forms.h"
#include "host/report/design_chart.h"
#include "host/report/svg.h"

namespace spall {

struct Design::State final : WholeOutput {
  std::string text() const override { return design_text(outcome); }
  Table table() const override { return design_table(outcome); }
  Json json() const override {
    Json all = design_json(outcome);
    all["warnings"] = warnings;
    return all;
  }

  NamedCharts charts() const override { return has_chart ? by_title({chart()}) : NamedCharts(); }
  Names findings() const override { return outcome.has_cases ? Names() : split(text(), '\n'); }

  Chart chart() const { return design_chart(outcome.study, varied, outcome.band); }

  DesignOutcome outcome;
  Names varied;
  bool has_chart = false;
};

namespace {

/// Cases with no solution, or with a warning, mostly have the same reason.
constexpr size_t kMostExplainedCases = 3;

DesignQuestion checked_question(const DesignRequest& request) {
  if (request.key.empty()) refuse("design needs `key=KEY` and `between=LO,HI`");
  const double low = checked_number("between", request.between.low, Range::any);
  const double high = checked_number("between", request.between.high, Range::any);
  if (low >= high) refuse("`between={},{}`: LO must be below HI", low, high);
  return {request.key, {low, high}, checked_solver(request.method, request.solver)};
}

/// The plot's axis is the last of the `varied` keys.
bool has_plot_axis(const CaseList& cases, const Names& varied, const Document& job) {
  for (size_t i = 0; i < cases.entries.size() && !varied.empty(); ++i) {
    if (!cases.values(job, i).at(varied.back()).is_number()) return false;
  }
  return !varied.empty();
}

[[noreturn]] void refuse_plot(const Names& varied) {
  if (varied.empty()) refuse("`plot` draws the value against a key, so it needs `vary`");
  refuse("`plot`: the last `vary` key, '{}', must take numbers", varied.back());
}

Names case_warnings(const DesignOutcome& outcome) {
  const std::vector<DesignCase>& cases = outcome.study.cases;
  if (!outcome.has_cases) return cases.at(0).answer.warnings;

  Names warnings;
  size_t unanswered = 0;
  size_t warned = 0;
  for (size_t i = 0; i < cases.size(); ++i) {
    const DesignFinding& answer = cases[i].answer;
    if (!answer.problem.empty() && ++unanswered <= kMostExplainedCases) {
      warnings.push_back(fmt::format("case {}: {}{}", i + 1,
                                     answer.refused ? "" : message("`between` holds no solution: "),
                                     answer.problem));
    }
    if (answer.warnings.empty() || ++warned > kMostExplainedCases) continue;
    for (const std::string& warning : answer.warnings)
      warnings.push_back(fmt::format("case {}: {}", i + 1, warning));
  }
  if (unanswered > kMostExplainedCases)
    warnings.push_back(message("{} of {} cases have no solution within `between`", unanswered, cases.size()));
  if (warned > kMostExplainedCases)
    warnings.push_back(
        fmt::format("{} of {} cases have warnings, which the JSON gives", warned, cases.size()));
  return warnings;
}

Design design_job(const DesignRequest& request) {
  // Check the request.
  DesignQuestion question = checked_question(request);
  const Hardware hardware = checked_hardware(request.hardware);
  JobDraft draft(request.job, request.settings);
  draft.observe(request.observations, options_for_observations(request.cases));
  draft.set_sampling(request.paths, request.seed);
  question.paths_given = draft.paths_set_by_hand;
  const CaseList cases = load_cases(request.cases, draft.document);
  const Names varied(cases.keys.end() - std::ssize(request.cases.vary), cases.keys.end());
  const bool has_chart = has_plot_axis(cases, varied, draft.document);
  if (!request.plot.empty() && !has_chart) refuse_plot(varied);
  OutputGuard guard({draft.file, draft.observations_file, file_of(request.cases)}, request.force);
  const auto plot = claim_picture(guard, request.plot);

  // Answer it. Whoever gives the paths or the seed wants a simulation.
  const auto state = std::make_shared<Design::State>();
  DesignOutcome& outcome = state->outcome;
  const bool prefer_exact = !request.paths && !request.seed;
  outcome.study =
      design_cases(draft.document, cases, question, prefer_exact, [&] { return start_engine(hardware); });
  outcome.has_cases = has_cases(request.cases);
  if (const DesignFinding& only = outcome.study.cases[0].answer;
      !outcome.has_cases && !only.problem.empty()) {
    for (const std::string& warning : only.warnings) log_warning(warning);
    refuse("`between={},{}` holds no solution: {}", request.between.low, request.between.high, only.problem);
  }
  if (request.cases.cases) outcome.band = design_band(outcome.study.cases, varied);

  state->varied = varied;
  state->has_chart = has_chart;
  if (plot) {
    write_charts(*plot, request.key, {state->chart()});
    state->saved.push_back({request.plot});
  }
  state->warnings = warnings_of_call(case_warnings(outcome));
  return Design(state);
}

}  // namespace

Design::Design(std::shared_ptr<const State> state) : Output(std::move(state)) {}
const Design::State& Design::state() const { return static_cast<const State&>(shared_state()); }

Design Design::showing_annual() const {
  const auto shown = std::make_shared<State>(state());
  shown->outcome.shows_annual = true;
  return Design(shown);
}

std::string Design::key() const { return state().outcome.study.key; }
std::string Design::method() const { return state().outcome.study.method; }
DesignAnswer Design::answer() const { return state().outcome.study.cases.at(0).answer; }

std::vector<DesignedCase> Design::cases() const {
  return map_to_vector(state().outcome.study.cases, [](const DesignCase& one) {
    return DesignedCase{case_values_of(one.values), one.answer};
  });
}

std::vector<DesignBand> Design::band() const {
  return map_to_vector(state().outcome.band, [](const BandPoint& point) {
    return DesignBand{case_values_of(point.values), point.p05, point.median, point.p95, point.cases};
  });
}

Design design(const DesignRequest& request, const Monitor& monitor) {
  return as_call(monitor, request.hardware.threads, [&] { return design_job(request); });
}

}  // namespace spall
