#include <spall/sensitivity.h>

#include "host/api/job_state.h"
#include "host/api/output_state.h"
#include "host/api/request.h"
#include "host/base/text.h"
#include "host/forms/details_forms.h"
#include "host/report/sobol_chart.h"
#include "host/report/svg.h"
#include "host/study/sobol.h"

namespace spall {

struct SobolIndices::State final : WholeOutput {
  std::string text() const override { return paragraphs({table().text(), lines_of(findings())}); }

  Table table() const override {
    Table rows{"inputs", heading(), {}};
    rows.add_column({"input"}, study.inputs, &SobolIndex::key);
    rows.add_column({"first_order", ".3g"}, study.inputs, &SobolIndex::first_order);
    rows.add_column({"first_order_std_error", ".2g"}, study.inputs, &SobolIndex::first_order_std_error);
    rows.add_column({"total", ".3g"}, study.inputs, &SobolIndex::total);
    rows.add_column({"total_std_error", ".2g"}, study.inputs, &SobolIndex::total_std_error);
    rows.add_column({"correlated_with"}, study.inputs,
                    [](const SobolIndex& index) { return join(index.correlated_with, " "); });
    return rows;
  }

  Json json() const override {
    Json inputs = Json::object();
    for (const SobolIndex& index : study.inputs) {
      inputs[index.key] = {{"first_order", index.first_order},
                           {"first_order_std_error", index.first_order_std_error},
                           {"total", index.total},
                           {"total_std_error", index.total_std_error},
                           {"correlated_with", index.correlated_with}};
    }
    return {{"title", title},
            {"model", model},
            {"horizon", grid.horizon},
            {"time_unit", grid.unit},
            {"seed", seed},
            {"paths", study.paths},
            {"weighted", study.weighted},
            {"pf", study.pf},
            {"std_error", study.std_error},
            {"inputs", inputs},
            {"remarks", study.remarks},
            {"warnings", warnings}};
  }

  NamedCharts charts() const override { return by_title({chart()}); }

  Names findings() const override {
    Names lines{fmt::format("pf is {:.{}g} with a standard error of {:.2g}, from {} {}lives.", study.pf,
                            study.pf > 0.99 ? 8 : 4, study.std_error, with_commas(study.paths),
                            study.weighted ? "weighted " : "")};
    lines.insert(lines.end(), study.remarks.begin(), study.remarks.end());
    return lines;
  }

  std::string heading() const {
    if (grid.is_static) return "Sobol indices of failure";
    return fmt::format("Sobol indices of failure within {:g} {}", grid.horizon,
                       grid.horizon == 1 ? grid.unit : plural_time_unit(grid.unit));
  }
  Chart chart() const { return sobol_chart(study.inputs, heading()); }

  std::string title, model;
  TimeGrid grid;
  uint64_t seed = 0;
  SobolStudy study;
};

namespace {

/// The lives of one study are numbered in 32 bits.
constexpr uint64_t kMostSobolPaths = 1'000'000'000;

SobolIndices find_indices(const SensitivityRequest& request) {
  JobDraft draft(request.job, request.settings);
  draft.set_sampling(request.paths, request.seed);
  const CheckedJob job(draft.document);
  if (!job.observations.empty()) {
    refuse(
        "{}: Sobol indices need independent inputs, and observations make them depend on each other; leave "
        "those out with `settings=observation=[]`",
        job.resolved.name());
  }
  std::optional<uint64_t> paths;
  if (draft.paths_set_by_hand)
    paths = checked_count("paths", static_cast<Count>(job.paths), 1, kMostSobolPaths);
  OutputGuard guard({draft.file}, request.force);
  const auto plot = claim_picture(guard, request.plot);
  note_that_ranks_are_left_out();

  const auto state = std::make_shared<SobolIndices::State>();
  state->title = job.title;
  state->model = job.model_name;
  state->grid = job.grid();
  state->seed = job.seed;
  state->study = find_sobol_indices(job, paths);
  if (plot) {
    write_charts(*plot, state->heading(), {state->chart()});
    state->saved.push_back({request.plot});
  }
  state->warnings = warnings_of_call(state->study.warnings);
  return SobolIndices(state);
}

}  // namespace

SobolIndices::SobolIndices(std::shared_ptr<const State> state) : Output(std::move(state)) {}
const SobolIndices::State& SobolIndices::state() const { return static_cast<const State&>(shared_state()); }

const std::vector<SobolIndex>& SobolIndices::inputs() const { return state().study.inputs; }
double SobolIndices::pf() const { return state().study.pf; }

SobolIndices sensitivity(const SensitivityRequest& request, const Monitor& monitor) {
  return as_call(monitor, request.threads, [&] { return find_indices(request); });
}

}  // namespace spall
