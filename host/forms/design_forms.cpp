#include "host/forms/design_forms.h"

#include "host/base/text.h"
#include "host/decision/service_life.h"
#include "host/forms/details_forms.h"

namespace spall {
namespace {

constexpr size_t kShownAnswers = 100;
/// The band then says what the cases would.
constexpr size_t kShownAnswersBesideBand = 20;

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json answer_json(const DesignFinding& answer) {
  return {{"value", answer.value},
          {"std_error", answer.std_error},
          {"lower", answer.lower},
          {"upper", answer.upper},
          {"pf", answer.pf},
          {"safe_side", text_or_null(answer.safe_side)},
          {"problem", text_or_null(answer.problem)},
          {"target_met", answer.target_met},
          {"doubt", text_or_null(answer.doubt)},
          {"annual_pf", answer.annual_pf},
          {"annual_beta", reliability_index(answer.annual_pf)},
          {"worst_time", answer.worst_time},
          {"method", text_or_null(answer.method)},
          {"paths", answer.paths > 0 ? Json(answer.paths) : Json()},
          {"warnings", answer.warnings}};
}

Table band_table(const std::vector<BandPoint>& band) {
  Table table{"band", "The value over the cases", {}};
  for (const auto& item : band.at(0).values.items())
    table.add_column({item.key()}, band, [&](const BandPoint& point) { return point.values.at(item.key()); });
  table.add_column({"p05"}, band, &BandPoint::p05);
  table.add_column({"median"}, band, &BandPoint::median);
  table.add_column({"p95"}, band, &BandPoint::p95);
  table.add_column({"cases"}, band, &BandPoint::cases);
  return table;
}

bool shows_annual(const DesignOutcome& design) {
  const auto is_annual = [](const DesignCase& one) { return one.answer.is_annual; };
  return design.shows_annual || std::any_of(design.study.cases.begin(), design.study.cases.end(), is_annual);
}

/// To the six digits that are shown, towards the safe side: to the nearest could cross a jump.
double rounded_to_safety(double value, const std::string& safe_side) {
  if (value == 0 || std::isnan(value)) return value;
  const double nearest = parse_number(fmt::format("{:.6g}", value)).value_or(value);
  const double direction = safe_side == "above" ? 1 : -1;
  if ((nearest - value) * direction >= 0) return nearest;
  return nearest + direction * std::pow(10, std::floor(std::log10(std::abs(value))) - 5);
}

std::string verdict_line(const DesignFinding& answer) {
  if (!answer.target_met)
    return fmt::format("The safe side is {}. Whether the target holds there is not known: {}.",
                       answer.safe_side, answer.doubt);
  std::string line = fmt::format("The target is met at this value, and at every value that was tried {} it.",
                                 answer.safe_side);
  if (answer.paths == 0) return line;
  const double cautious = answer.safe_side == "above" ? answer.upper : answer.lower;
  if (cautious == answer.value) return line + " It is met there with 97.5 % confidence.";
  return line + fmt::format(" That is within the interval; for 97.5 % confidence take {:.6g}.",
                            rounded_to_safety(cautious, answer.safe_side));
}

std::string dips_line(const std::vector<DesignCase>& cases) {
  const auto is_at_steps = [](const DesignCase& one) {
    return one.answer.kind == CurveKind::first_passage_at_steps;
  };
  return std::any_of(cases.begin(), cases.end(), is_at_steps) ? kDipsUnseen : "";
}

std::string single_answer_text(const DesignOutcome& design) {
  const DesignStudy& study = design.study;
  const DesignFinding& answer = study.cases.at(0).answer;
  std::string value =
      fmt::format("{} = {:.6g}", study.key, rounded_to_safety(answer.value, answer.safe_side));
  if (study.simulated)
    value += fmt::format(" (95 % interval {} to {})", Table::cell_text(answer.lower),
                         Table::cell_text(answer.upper));

  std::string figures = fmt::format("There pf is {:.4g}", answer.pf);
  if (shows_annual(design))
    figures += fmt::format(" and annual pf {}", Table::cell_text(answer.annual_pf, ".4g"));
  figures += fmt::format(" at most, by {}{}. The worst time is {} {:g}.", answer.method,
                         answer.paths > 0 ? " with " + counted(answer.paths, "path") : "", study.time_unit,
                         answer.worst_time);
  return lines_of({value, figures, verdict_line(answer), dips_line(study.cases)});
}

/// One sentence for the cases whose value is not confirmed.
std::string doubts_line(const std::vector<DesignCase>& cases) {
  Names numbers;
  std::string doubt;
  for (size_t i = 0; i < cases.size(); ++i) {
    const DesignFinding& answer = cases[i].answer;
    if (answer.target_met || !answer.problem.empty()) continue;
    numbers.push_back(std::to_string(i + 1));
    if (doubt.empty()) doubt = answer.doubt;
  }
  return numbers.empty() ? ""
                         : fmt::format("Whether the target holds is not known in case {}: {}.",
                                       first_few(numbers), doubt);
}

}  // namespace

std::string design_text(const DesignOutcome& design) {
  if (!design.has_cases) return single_answer_text(design);
  DesignOutcome shown = design;
  std::set<std::string> methods;
  for (DesignCase& one : shown.study.cases) {
    one.answer.value = rounded_to_safety(one.answer.value, one.answer.safe_side);
    if (!one.answer.refused) methods.insert(one.answer.method);
  }
  const bool has_band = !design.band.empty();
  return paragraphs(
      {fmt::format("{} that just meets the target, by {}\n", design.study.key, fmt::join(methods, " or ")),
       design_table(shown).text(has_band ? kShownAnswersBesideBand : kShownAnswers),
       has_band ? band_table(design.band).text() : "",
       lines_of({doubts_line(design.study.cases), dips_line(design.study.cases)})});
}

Table design_table(const DesignOutcome& design) {
  const DesignStudy& study = design.study;
  Table table;
  for (const auto& key : study.keys)
    table.add_column({key, kKeyFormat}, study.cases,
                     [&](const DesignCase& one) { return one.values.at(key); });

  const std::vector<DesignFinding> answers = map_to_vector(study.cases, &DesignCase::answer);
  table.add_column({"value", ".6g"}, answers, &DesignAnswer::value);
  if (study.simulated) {
    table.add_column({"std_error", ".4g"}, answers, &DesignAnswer::std_error);
    table.add_column({"lower", ".4g"}, answers, &DesignAnswer::lower);
    table.add_column({"upper", ".4g"}, answers, &DesignAnswer::upper);
  }
  table.add_column({"pf", ".4g"}, answers, &DesignAnswer::pf);
  table.add_column({"safe_side"}, answers,
                   [](const DesignAnswer& one) { return text_or_null(one.safe_side); });
  if (shows_annual(design)) {
    table.add_column({"annual_pf", ".4g"}, answers, &DesignAnswer::annual_pf);
    table.add_column({"annual_beta", ".3f"}, answers,
                     [](const DesignAnswer& one) { return reliability_index(one.annual_pf); });
  }
  return table;
}

Json design_json(const DesignOutcome& design) {
  Json json{{"key", design.study.key}, {"method", design.study.method}};
  if (!design.has_cases) {
    json.update(answer_json(design.study.cases.at(0).answer));
    return json;
  }
  for (const DesignCase& one : design.study.cases) {
    Json entry{{"values", one.values}};
    entry.update(answer_json(one.answer));
    json["cases"].push_back(std::move(entry));
  }
  if (!design.band.empty()) json["band"] = band_table(design.band).json();
  return json;
}

}  // namespace spall
