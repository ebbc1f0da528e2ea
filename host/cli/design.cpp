#include "host/study/design.h"

#include "host/base/log.h"
#include "host/base/parallel.h"
#include "host/base/text.h"
#include "host/cli/options.h"
#include "host/cli/printing.h"
#include "host/cli/progress.h"
#include "host/report/design_chart.h"
#include "host/report/svg.h"
#include "host/study/sweep.h"

namespace spall {
namespace {

struct DesignCommand {
  void declare(const Command& command) {
    job.declare(command);
    command.text("--for", question.key, "KEY", "The key whose value is wanted");
    command.text("--between", between, "LO,HI", "Where to look for it");
    command.text("--method", question.solve.method, "METHOD",
                 "Of simulation or analytic; exact if it reaches the horizon, else simulation");
    cases.declare(command);
    job.declare_sampling(command);
    hardware.declare(command);
    declare_solving(command, question.solve);
    command.text("--plot", plot, "FILE", "Draw the value against the last --vary key, as .svg or .html");
    printer.declare(command);
  }

  void read_bracket() {
    const Names ends = split(between, ',');
    if (question.key.empty() || ends.size() != 2) refuse("design needs --for KEY and --between LO,HI");
    question.between = {Command::to_number("--between", ends[0], Range::any),
                        Command::to_number("--between", ends[1], Range::any)};
    if (question.between.lower >= question.between.upper)
      refuse("--between {}: LO must be below HI", between);
  }

  /// Puts a method of simulation into the job, and leaves an analytic one in the question.
  std::string choose(Document& document, CaseList list) {
    for (size_t i = 0; i < list.entries.size(); ++i)
      list.entries[i].changes[question.key] =
          check_design(list.apply(document, i), question.key, question.between).between.upper;
    const bool samples_asked = job.paths > 0 || job.seed;
    first_job.emplace(list.apply(document, 0));
    if (question.solve.method.empty() && !samples_asked && has_whole_exact_curve(*first_job))
      question.solve.method = "exact";
    question.solve.method = apply_method(document, list, question.solve.method);
    return question.solve.method.empty() ? CheckedJob(list.apply(document, 0)).method : question.solve.method;
  }

  std::vector<DesignAnswer> answer_all(const Document& document, const CaseList& list) {
    std::optional<Engine> engine;
    if (question.solve.method.empty()) question.engine = &engine.emplace(hardware.start());
    std::vector<DesignAnswer> answers(list.entries.size());
    ProgressBar bar;
    const size_t block = engine ? 1 : 64;  // a simulation uses every core by itself
    for (size_t first = 0; first < answers.size(); first += block) {
      parallel_for(std::min(block, answers.size() - first),
                   [&](size_t i) { answers[first + i] = design(list.apply(document, first + i), question); });
      bar.update(static_cast<double>(first + block) / static_cast<double>(answers.size()));
    }
    return answers;
  }

  static Json answer_json(const DesignAnswer& answer) {
    return {{"value", answer.value},
            {"std_error", answer.std_error},
            {"lower", answer.lower},
            {"upper", answer.upper},
            {"pf", answer.pf},
            {"safe_side", answer.safe_side.empty() ? Json() : Json(answer.safe_side)},
            {"problem", answer.problem.empty() ? Json() : Json(answer.problem)}};
  }

  Table answer_table(const std::vector<DesignCase>& answered, const Names& keys) const {
    Table table;
    for (const auto& key : keys)
      table.add_column({key},
                       map_to_vector(answered, [&](const DesignCase& one) { return one.values.at(key); }));
    for (const std::string name : {"value", "std_error", "lower", "upper", "pf", "safe_side"}) {
      const bool of_sampling = name == "std_error" || name == "lower" || name == "upper";
      if (of_sampling && !question.solve.method.empty()) continue;
      table.add_column(
          {name, name == "value" ? ".6g" : ".4g"},
          map_to_vector(answered, [&](const DesignCase& one) { return answer_json(one.answer)[name]; }));
    }
    return table;
  }

  std::string single_text(const DesignAnswer& answer, const std::string& method) const {
    const std::string interval = question.solve.method.empty() ? fmt::format(" (95 % interval {} to {})",
                                                                             Table::cell_text(answer.lower),
                                                                             Table::cell_text(answer.upper))
                                                               : "";
    return fmt::format(
        "{} = {:.6g}{}\nThere pf is {:.4g} at the horizon, by {}. The target is met at this value and {}.\n",
        question.key, answer.value, interval, answer.pf, method, answer.safe_side);
  }

  Exit run() {
    read_bracket();
    Document document = job.load();
    const CaseList list = cases.read();
    if (contains(list.keys, question.key))
      refuse("'{}' cannot be both varied and designed for", question.key);
    if (!plot.empty() && cases.variations.empty())
      refuse("--plot draws the value against a key, so it needs --vary");
    if (!plot.empty()) wants_svg(plot);
    check_output(plot, {job.path});
    const std::string method = choose(document, list);
    std::vector<DesignCase> answered;
    for (const DesignAnswer& answer : answer_all(document, list))
      answered.push_back({list.values(document, answered.size()), answer});

    Json json{{"key", question.key}, {"method", method}};
    Table table = answer_table(answered, list.keys);
    if (!cases.given()) {
      const DesignAnswer& answer = answered[0].answer;
      if (!answer.problem.empty()) refuse("--between {} holds no solution: {}", between, answer.problem);
      json.update(answer_json(answer));
      printer.print([&] { return single_text(answer, method); }, [&] { return table; }, [&] { return json; });
      return Exit::done;
    }

    size_t unanswered = 0;
    for (const DesignCase& one : answered) {
      json["cases"].emplace_back(Json{{"values", one.values}}).update(answer_json(one.answer));
      if (!one.answer.problem.empty() && ++unanswered <= 3)
        warn("case {}: --between holds no solution: {}", json["cases"].size(), one.answer.problem);
    }
    if (unanswered > 3) warn("{} of {} cases have no solution within --between", unanswered, answered.size());
    const Names varied(list.keys.end() - std::ssize(cases.variations), list.keys.end());
    const std::optional<Table> band =
        cases.file.empty() ? std::nullopt : std::optional(design_band(answered, varied));
    if (band) json["band"] = band->json();
    printer.print(
        [&] {
          return fmt::format("{} that just meets the target, by {}\n\n{}{}", question.key, method,
                             table.text(band ? 20 : 100), band ? "\n" + band->text() : "");
        },
        [&] { return table; }, [&] { return json; });
    if (!plot.empty())
      write_charts(plot, question.key,
                   {design_chart(question.key, answered, varied, band, first_job.value())});
    return Exit::done;
  }

  JobOptions job;
  std::optional<CheckedJob> first_job;
  DesignQuestion question{};
  std::string between, plot;
  CaseOptions cases;
  HardwareOptions hardware;
  Printer printer;
};

}  // namespace

void add_design_command(const Command& parent) {
  add_command<DesignCommand>(parent, "design", "Find the value of a key that just meets the target");
}

}  // namespace spall
