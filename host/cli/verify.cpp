#include "host/study/verify.h"

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/cli/options.h"
#include "host/cli/printing.h"
#include "host/store/result_writer.h"

namespace spall {
namespace {

/// A check, with its case number in a sweep, or 0.
using NumberedCheck = std::pair<size_t, Check>;

Table check_summary(const std::vector<NumberedCheck>& checks) {
  Table table{"checks",
              "",
              {{"method"},
               {"consistent"},
               {"max_relative_error", ".3g"},
               {"tolerance", ".2g"},
               {"worst_time"},
               {"rejected_times"}}};
  for (const auto& [number, check] : checks)
    table.rows.push_back({check.method, check.consistent, check.max_relative_error, check.tolerance,
                          check.worst_time, check.rejected});
  if (checks[0].first > 0) table.add_column({"case"}, map_to_vector(checks, &NumberedCheck::first));
  return table;
}

Table check_points(const std::vector<NumberedCheck>& checks) {
  Table table{"", "", {{"method"}}};
  table.columns.insert(table.columns.end(), checks[0].second.points.columns.begin(),
                       checks[0].second.points.columns.end());
  std::vector<size_t> numbers;
  for (const auto& [number, check] : checks) {
    for (const auto& point : check.points.rows) {
      auto& row = table.rows.emplace_back(point);
      row.insert(row.begin(), check.method);
      numbers.push_back(number);
    }
  }
  if (checks[0].first > 0) table.add_column({"case"}, numbers);
  return table;
}

struct VerifyCommand {
  void declare(const Command& command) {
    command.text("RESULT", path, "FILE.h5", "A stored run or sweep");
    command.texts("--method", options.methods, "METHOD",
                  "An analytic method; repeatable; the most accurate by default");
    command.texts("--against", curves, "FILE", "A curve with the columns time and pf; repeatable");
    command.number("--tolerance", options.tolerance, Range::non_negative, "REL",
                   "Relative error allowed to the curve; its own estimate by default");
    command.flag("--store", store, "Add the analytic curves to the file");
    declare_solving(command, options.solve);
    declare_table(command, table);
    declare_threads(command, threads);
    printer.declare(command);
  }

  std::vector<NumberedCheck> check(ResultFile& file) {
    if (!file.simulates()) refuse("{}: holds no simulation to verify", path);
    for (const auto& curve : curves)
      options.curves.push_back(read_given_curve(DataTable::load(curve, table)));
    const auto by_case = file.is_sweep() ? verify_cases(file, options)
                                         : std::vector<std::vector<Check>>{verify(file.root, options)};
    std::vector<NumberedCheck> checks;
    for (size_t i = 0; i < by_case.size(); ++i) {
      for (const Check& one : by_case[i]) {
        checks.emplace_back(file.is_sweep() ? i + 1 : 0, one);
        if (!contains(curves, one.method))
          (file.is_sweep() ? file.cases[i].result : file.root).keep(one.reference);
        give_warnings(one.reference.details);
      }
    }
    if (checks.empty()) refuse("{}: no case has been run; finish it with 'spall resume'", path);
    if (!file.complete()) note("{} is not complete; what it holds is verified", path);
    return checks;
  }

  static std::string text(const ResultFile& file, const std::vector<NumberedCheck>& checks) {
    std::string result = file.is_sweep() ? check_summary(checks).text(100) + "\n" : "";
    for (const auto& [number, check] : checks) {
      if (number == 0) result += check.points.text(10) + "\n";
      if (number == 0 || !check.consistent)
        result +=
            (number > 0 ? fmt::format("Case {}: ", number) : "") + verdict(check, file.root.time_unit) + "\n";
      if (number == 0 && check.reference.fitted_samples > 0) {
        result += fmt::format(
            "The fit took {} model evaluations and the simulation {}; the fit's own sampling error is "
            "allowed for.\n",
            with_commas(check.reference.fitted_samples), with_commas(file.root.simulation.value().paths()));
      }
      if (number == 0) result += "\n";
    }
    return result;
  }

  Exit run() {
    std::optional<ResultWriter> writer;
    if (store && is_hdf5(path)) writer.emplace(path).keep_no_previous();
    ResultFile file = read_results(path);
    const std::vector<NumberedCheck> checks = check(file);
    const bool consistent = std::all_of(checks.begin(), checks.end(),
                                        [](const NumberedCheck& one) { return one.second.consistent; });
    const auto json = [&] {
      Json list = check_summary(checks).json();
      for (size_t i = 0; i < checks.size(); ++i) {
        const auto& [number, one] = checks[i];
        if (one.reference.fitted_samples > 0) list[i]["model_evaluations"] = one.reference.fitted_samples;
        list[i][number > 0 ? "values" : "points"] =
            number > 0 ? file.cases[number - 1].values : one.points.json();
      }
      return Json{{"consistent", consistent}, {"false_alarm_rate", kFalseAlarm}, {"checks", list}};
    };
    const std::string outcome = fmt::format("{}. A correct curve is rejected at most once in {:g} runs.\n",
                                            consistent ? "Verified" : "Not verified", 1 / kFalseAlarm);
    printer.print([&] { return text(file, checks) + outcome; }, [&] { return check_points(checks); }, json);
    if (writer) writer->write(file);
    return consistent ? Exit::done : Exit::disagreement;
  }

  std::string path;
  Names curves;
  VerifyOptions options;
  TableOptions table;
  bool store = false;
  int threads = 0;
  Printer printer;
};

}  // namespace

void add_verify_command(const Command& parent) {
  add_command<VerifyCommand>(parent, "verify",
                             "Check a stored simulation against an analytic or a given curve");
}

}  // namespace spall
