#include "host/forms/design_forms.h"

#include "host/forms/details_forms.h"

namespace spall {
namespace {

constexpr size_t kShownAnswers = 100;
/// The band then says what the cases would.
constexpr size_t kShownAnswersBesideBand = 20;

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json answer_json(const DesignAnswer& answer) {
  return {{"value", answer.value},
          {"std_error", answer.std_error},
          {"lower", answer.lower},
          {"upper", answer.upper},
          {"pf", answer.pf},
          {"safe_side", text_or_null(answer.safe_side)},
          {"problem", text_or_null(answer.problem)}};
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

std::string single_answer_text(const DesignStudy& study) {
  const DesignAnswer& answer = study.cases.at(0).answer;
  std::string value = fmt::format("{} = {:.6g}", study.key, answer.value);
  if (study.simulated) {
    value += fmt::format(" (95 % interval {} to {})", Table::cell_text(answer.lower),
                         Table::cell_text(answer.upper));
  }
  return lines_of({value, fmt::format("There pf is {:.4g} at the horizon, by {}. The target is met at this "
                                      "value and {}.",
                                      answer.pf, study.method, answer.safe_side)});
}

}  // namespace

std::string design_text(const DesignOutcome& design) {
  if (!design.has_cases) return single_answer_text(design.study);
  const bool has_band = !design.band.empty();
  return paragraphs(
      {fmt::format("{} that just meets the target, by {}\n", design.study.key, design.study.method),
       design_table(design).text(has_band ? kShownAnswersBesideBand : kShownAnswers),
       has_band ? band_table(design.band).text() : ""});
}

Table design_table(const DesignOutcome& design) {
  const DesignStudy& study = design.study;
  Table table;
  for (const auto& key : study.keys)
    table.add_column({key}, study.cases, [&](const DesignCase& one) { return one.values.at(key); });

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
