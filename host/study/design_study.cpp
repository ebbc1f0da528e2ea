#include "host/study/design_study.h"

#include "host/base/call.h"
#include "host/base/log.h"
#include "host/base/parallel.h"
#include "host/study/sweep.h"

namespace spall {
namespace {

bool has_whole_exact_curve(const CheckedJob& job) {
  const Method best = analytic_methods(job).at(0);
  return best.name == "exact" && best.obstacle.empty() && !best.stops_short;
}

/// Checks each case, and sets the key in it to the top of the bracket: the job itself may lack the key.
CaseList with_trial_values(const Document& job, CaseList cases, const DesignQuestion& question) {
  for (size_t i = 0; i < cases.entries.size(); ++i) {
    throw_if_stopped();
    const DesignBracket bracket = check_design(cases.apply(job, i), question.key, question.between);
    cases.entries[i].changes[question.key] = bracket.between.upper;
  }
  return cases;
}

std::vector<DesignCase> answer_each(const Document& job, const CaseList& cases,
                                    const DesignQuestion& question) {
  std::vector<DesignCase> answered(cases.entries.size());
  std::atomic<size_t> done = 0;
  const auto answer = [&](size_t i) {
    answered[i].values = cases.values(job, i);
    DesignFinding& finding = answered[i].answer;
    try {
      finding = find_design(cases.apply(job, i), question);
    } catch (const InputError& error) {
      if (answered.size() == 1) throw;
      finding.problem = error.what();
      finding.refused = true;
    }
    report_progress(static_cast<double>(++done) / static_cast<double>(answered.size()));
  };
  if (question.engine == nullptr) {
    parallel_for(answered.size(), answer);
  } else {  // a simulation uses every core by itself
    for (size_t i = 0; i < answered.size(); ++i) answer(i);
  }

  const auto is_refused = [](const DesignCase& one) { return one.answer.refused; };
  if (std::all_of(answered.begin(), answered.end(), is_refused)) throw InputError(answered[0].answer.problem);
  return answered;
}

double place_in_band(const DesignFinding& answer) {
  if (answer.problem.empty()) return answer.value;
  return answer.lies_above ? kInfinity : -kInfinity;
}

}  // namespace

DesignStudy design_cases(Document job, const CaseList& cases, DesignQuestion question, bool prefer_exact,
                         const std::function<Engine()>& start_engine) {
  if (contains(cases.keys, question.key)) refuse("'{}' cannot be both varied and designed for", question.key);
  for (const std::string& key : cases.keys) {
    if (Document::overlap(key, question.key))
      refuse("'{}' is varied, and overlaps '{}', which is designed for", key, question.key);
  }
  warn_if_scatter_is_dropped(cases.apply(job, 0), question.key);
  const CaseList trials = with_trial_values(job, cases, question);

  // Choose the method. One of simulation goes into the job, and an analytic one stays in the question.
  std::optional<Quiet> quiet(std::in_place);  // the trial values are not the user's
  std::string& analytic = question.solve.method;
  if (analytic.empty() && prefer_exact && has_whole_exact_curve(CheckedJob(trials.apply(job, 0))))
    analytic = "exact";
  analytic = apply_method(job, trials, analytic);
  const CheckedJob first(trials.apply(job, 0));
  quiet.reset();

  question.method_given =
      job.find("simulation.method") != nullptr || contains(cases.keys, "simulation.method");
  question.paths_given = question.paths_given || contains(cases.keys, "simulation.paths");

  std::optional<Engine> engine;
  if (analytic.empty()) question.engine = &engine.emplace(start_engine());
  std::vector<DesignCase> answered = answer_each(job, cases, question);
  const auto has_method = [](const DesignCase& one) { return !one.answer.refused; };
  const std::string method = std::find_if(answered.begin(), answered.end(), has_method)->answer.method;
  return {.key = question.key,
          .method = method,
          .simulated = engine.has_value(),
          .model_name = first.model_name,
          .time_unit = first.grid().unit,
          .keys = cases.keys,
          .cases = std::move(answered)};
}

std::vector<BandPoint> design_band(const std::vector<DesignCase>& cases, const Names& keys) {
  std::map<std::vector<Json>, Values> groups;
  for (const DesignCase& one : cases) {
    if (one.answer.refused) continue;
    const auto setting = map_to_vector(keys, [&](const std::string& key) { return one.values.at(key); });
    groups[setting].push_back(place_in_band(one.answer));
  }

  std::vector<BandPoint> band;
  for (auto& group : groups) {
    Json setting = Json::object();
    for (size_t k = 0; k < keys.size(); ++k) setting[keys[k]] = group.first[k];
    Values& values = group.second;
    std::sort(values.begin(), values.end());
    const auto quantile = [&](double share) {
      return values[std::lround(share * static_cast<double>(values.size() - 1))];
    };
    band.push_back({setting, quantile(0.05), quantile(0.5), quantile(0.95), values.size()});
  }
  return band;
}

}  // namespace spall
