#include "host/study/observation_table.h"

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/base/units.h"
#include "host/job/observations.h"
#include "host/study/case_units.h"
#include "host/table/roles.h"
#include "host/table/values.h"

namespace spall {
namespace {

/// The usual names of each key's column, as words with '_' between them.
const std::map<std::string, Names> kOtherNames{{"time", {"age", "year", "years"}},
                                               {"depth_mm", {"depth"}},
                                               {"of", {"quantity"}},
                                               {"sd", {"std", "stdev", "std_dev", "standard_deviation"}},
                                               {"false_alarm", {"false_alarms"}}};
const Names kTrueWords{"true", "yes", "y", "1", "1.0", "wahr", "ja", "vrai", "oui", "verdadero", "vero"};
const Names kFalseWords{"false", "no", "n", "0", "0.0", "falsch", "nein", "faux", "non", "falso"};

bool is_unit(const std::string& word) { return millimetres_in(word) || years_in(word); }

class ObservationTable {
 public:
  ObservationTable(const DataTable& table, const Document& job) : table_(table) {
    if (table.rows() > kMaxObservations)
      refuse("{}: has {} rows, beyond the limit of 10,000 observations", table.file(),
             with_commas(table.rows()));
    Roles roles(table);
    for (size_t column = 0; column < table.columns(); ++column) {
      const std::string key = table.is_ignored(column) ? "" : key_of(column);
      if (key.empty()) continue;
      if (const auto [other, is_new] = columns_.try_emplace(key, roles.take(key, column)); !is_new) {
        refuse("{}: the columns {} and {} both give '{}'; leave one out with `ignore`", table.file(),
               table.quoted(other->second), table.quoted(column), key);
      }
      factors_[key] = factor_of(key, column, job);
    }
    if (!columns_.contains("of") && !columns_.contains("survived") && !columns_.contains("indicated")) {
      refuse(
          "{}: needs a column 'of', 'survived' or 'indicated', and has {}; the columns are the keys of an "
          "observation: {}",
          table.file(), table.column_list(), join(kObservationKeys));
    }
    for (const size_t column : roles.free()) check_unused(column);
  }

  /// Empty for a row whose reading is missing.
  Json observation(size_t row) const {
    Json entry = Json::object();
    for (const std::string& key : kObservationKeys) {
      if (!columns_.contains(key) || table_.is_missing(row, columns_.at(key))) continue;
      const size_t column = columns_.at(key);
      const std::string_view text = table_.cell(row, column);
      table_.check_calculated(text, row);
      if (key == "of") {
        entry[key] = text;
      } else if (key == "survived" || key == "indicated") {
        entry[key] = truth_in(row, column);
      } else if (const auto bound = key == "value" ? read_bound(text, table_.decimal()) : std::nullopt) {
        if (std::isnan(bound->limit))
          refuse("{}: '{}' does not say what the limit of detection is; write it, as in <0.01",
                 table_.place(row), excerpt(text));
        set_once(entry, bound->is_below ? "below" : "above", bound->limit, row);
      } else {
        set_once(entry, key, tidy_if_scaled(table_.number(row, column), factors_.at(key)), row);
      }
    }
    const auto has = [&](const char* key) { return entry.contains(key); };
    const bool says_something =
        has("survived") || has("indicated") || has("value") || has("above") || has("below");
    return says_something ? entry : Json::object();
  }

 private:
  static double tidy_if_scaled(double value, double factor) {
    return factor == 1 ? value : tidy(value * factor);
  }

  void set_once(Json& entry, const std::string& key, double value, size_t row) const {
    if (entry.contains(key))
      refuse("{}: gives '{}' twice, once in the column of values", table_.place(row), key);
    entry[key] = value;
  }

  std::string key_of(size_t column) const {
    Names words = words_of(table_.header(column));
    if (words.size() > 1 && is_unit(words.back())) words.pop_back();
    std::string name = join(words, "_");
    if (contains(kObservationKeys, name)) return name;
    for (const auto& [key, names] : kOtherNames) {
      if (contains(names, name)) return key;
    }
    return "";
  }

  /// From the unit in the header to the job's.
  double factor_of(const std::string& key, size_t column, const Document& job) const {
    const std::string place = fmt::format("{}:{}", table_.file(), table_.header_line());
    if (table_.has_dates(column))
      refuse("{}: {} holds dates; give the structure's age instead, in the job's unit of time", place,
             table_.quoted(column));
    std::string unit = table_.stated_unit(column);
    const Names words = words_of(table_.header(column));
    if (unit.empty() && is_unit(words.back())) unit = words.back();
    if (unit.empty() && table_.has_durations(column)) unit = "hour";
    if (unit.empty() || unit == "-" || key == "of" || key == "survived" || key == "indicated") return 1;

    // Any key of the same unit will do.
    const std::map<std::string, std::string> like{{"time", "time.horizon"},
                                                  {"depth_mm", "depth_mm"},
                                                  {"detection", "target.pf"},
                                                  {"false_alarm", "target.pf"}};
    if (like.contains(key))
      return factor_to_job_unit({like.at(key), unit, place, table_.is_workbook(), key}, job, {});
    warn("{}: {} is taken as it stands, so each quantity must be in {} in the job too", place,
         table_.quoted(column), excerpt(unit));
    return 1;
  }

  /// A column of figures or of outcomes may be meant for a key, and one that varies may tell places apart.
  void check_unused(size_t column) const {
    std::set<std::string> texts;
    for (size_t row = 0; row < table_.rows(); ++row) {
      if (!table_.is_missing(row, column)) texts.insert(lowercase(table_.cell(row, column)));
    }
    if (texts.empty()) return;
    const std::string& header = table_.header(column);
    const bool is_label =
        names_a_code(header) || names_an_index(header) || has_word(header, {"zone", "core"});
    const bool has_outcomes = std::all_of(texts.begin(), texts.end(), [](const std::string& text) {
      return contains(kTrueWords, text) || contains(kFalseWords, text);
    });
    if (!is_label && (table_.is_numeric(column) || has_outcomes)) {
      refuse("{}: the column {} is no key of an observation, which are {}; rename it, or give `ignore={}`",
             table_.file(), table_.quoted(column), join(kObservationKeys), as_argument(table_, column));
    }
    if (contains(Names{"unit", "units"}, lowercase(header))) {
      warn(
          "{}: the column {} is not used, so each value must be in the job's own unit; `ignore` it if they "
          "are",
          table_.file(), table_.quoted(column));
    } else if (texts.size() > 1) {
      warn(
          "{}: the column {} is not used, and all rows are taken as of one place; choose among them with "
          "`where`, or `ignore` it",
          table_.file(), table_.quoted(column));
    } else {
      note("{}: the column {} is not used", table_.file(), table_.quoted(column));
    }
  }

  bool truth_in(size_t row, size_t column) const {
    std::string word = lowercase(table_.cell(row, column));
    std::replace(word.begin(), word.end(), ',', '.');
    if (!contains(kTrueWords, word) && !contains(kFalseWords, word))
      refuse("{}: '{}' in {} is neither true nor false", table_.place(row), excerpt(table_.cell(row, column)),
             table_.quoted(column));
    return contains(kTrueWords, word);
  }

  const DataTable& table_;
  std::map<std::string, size_t> columns_;
  std::map<std::string, double> factors_;
};

}  // namespace

void add_observations(const DataTable& table, Document& job) {
  const ObservationTable reader(table, job);
  Names skipped;
  for (size_t row = 0; row < table.rows(); ++row) {
    Json entry = reader.observation(row);
    if (entry.empty()) {
      skipped.push_back(std::to_string(table.line(row)));
    } else {
      job.append("observation", std::move(entry), table.place(row));
    }
  }
  if (skipped.size() == table.rows())
    refuse("{}: has no observation: no row has a value, a bound or an outcome", table.file());
  if (!skipped.empty())
    warn("{}: skipped line {}, with no value, bound or outcome", table.file(), first_few(skipped));
}

}  // namespace spall
