#include "host/study/cases.h"

#include "host/base/log.h"
#include "host/base/text.h"

namespace spall {
namespace {

void check_count(double cases) {
  if (cases > kMaxCases) refuse("the study has {:.0f} cases, beyond the limit of 100,000", cases);
}

std::vector<Json> read_range(const std::string& variation, const Names& parts) {
  Values numbers;
  for (const auto& part : parts) numbers.push_back(parse_number(trim(part)).value_or(kUndefined));
  if (parts.size() != 3 || std::isnan(numbers[0] + numbers[1] + numbers[2]))
    refuse("`vary={}`: a range is three numbers, FROM:TO:STEP", excerpt(variation));
  const double steps = numbers[1] == numbers[0] ? 0 : (numbers[1] - numbers[0]) / numbers[2];
  if (numbers[2] == 0 || steps < 0)
    refuse("`vary={}`: a step of {} does not lead from {} to {}", excerpt(variation), numbers[2], numbers[0],
           numbers[1]);
  check_count(std::floor(steps + 1e-9) + 1);
  std::vector<Json> values;
  for (int i = 0; i <= steps + 1e-9; ++i) {
    const double value = numbers[0] + i * numbers[2];
    values.emplace_back(std::abs(value) < 1e-12 * std::abs(numbers[2]) ? 0 : tidy(value));
  }
  return values;
}

/// Commas inside brackets or quotes belong to a value.
std::vector<Json> read_list(const std::string& variation, const std::string& text) {
  std::vector<Json> values;
  std::string item;
  int depth = 0;
  bool quoted = false;
  for (const char c : text + ",") {
    quoted = quoted != (c == '"');
    if (!quoted) depth += c == '[' || c == '{' ? 1 : (c == ']' || c == '}' ? -1 : 0);
    if (c != ',' || depth > 0 || quoted) {
      item += c;
      continue;
    }
    if (trim(item).empty()) refuse("`vary={}`: a value is empty", excerpt(variation));
    values.push_back(Document::parse_value(std::exchange(item, "")));
  }
  if (!item.empty()) refuse("`vary={}`: a bracket or a quote is not closed", excerpt(variation));
  return values;
}

void add_key(Names& keys, const std::string& key) {
  if (contains(keys, key)) refuse("the key '{}' is varied twice", key);
  keys.push_back(key);
}

}  // namespace

CaseList CaseList::from_variations(const Names& variations, bool one_at_a_time) {
  std::vector<CaseList> lists;
  double grid_size = 1;
  for (const auto& variation : variations) {
    const size_t equals = variation.find('=');
    if (equals == std::string::npos)
      refuse("`vary={}`: expected KEY=V1,V2,... or KEY=FROM:TO:STEP", excerpt(variation));
    const std::string key(trim(variation.substr(0, equals)));
    const std::string text = variation.substr(equals + 1);
    const bool is_range = text.find(':') != std::string::npos && text.find('"') == std::string::npos;
    CaseList& list = lists.emplace_back(CaseList{{key}, {}});
    for (const Json& value :
         is_range ? read_range(variation, split(text, ':')) : read_list(variation, text)) {
      list.entries.push_back({{{key, value}}, message("`vary`"), one_at_a_time ? key : ""});
    }
    grid_size *= static_cast<double>(list.entries.size());
  }
  CaseList all;
  if (!one_at_a_time || lists.empty()) {
    check_count(grid_size);
    for (const CaseList& list : lists) all = all.crossed_with(list);
    return all;
  }
  all.entries.clear();
  for (const CaseList& list : lists) {
    add_key(all.keys, list.keys[0]);
    all.entries.insert(all.entries.end(), list.entries.begin(), list.entries.end());
    check_count(static_cast<double>(all.entries.size()));
  }
  return all;
}

CaseList CaseList::from_table(const DataTable& table) {
  if (!table.has_header())
    refuse("{}: needs a header that names the keys, such as degradation.scale", table.file());
  check_count(static_cast<double>(table.rows()));
  CaseList list{{}, {}};
  std::vector<size_t> columns;
  for (size_t c = 0; c < table.columns(); ++c) {
    if (contains(Names{"case", "name", "label", "id", "note", "notes", "comment", "comments", "remark",
                       "remarks", "description"},
                 table.bare_name(c))) {
      note("{}: the column '{}' is taken as a label, not a key", table.file(), table.name(c));
      continue;
    }
    // Keys are in lower case, but for the names that users give in [variables] and the like.
    std::string name = table.name_without_unit(c);
    std::replace(name.begin(), name.end(), ' ', '_');
    const bool named_by_user = name.starts_with("variables.") || name.starts_with("processes.") ||
                               name.starts_with("conditions.") || name.starts_with("expressions.");
    add_key(list.keys, named_by_user ? name : lowercase(name));
    columns.push_back(c);
  }
  for (size_t row = 0; row < table.rows(); ++row) {
    Entry& entry = list.entries.emplace_back(Entry{Json::object(), table.place(row)});
    for (size_t k = 0; k < columns.size(); ++k) {
      if (table.is_missing(row, columns[k])) continue;
      const std::optional<double> number = table.try_number(row, columns[k]);
      entry.changes[list.keys[k]] =
          number ? Json(*number) : Document::parse_value(std::string(table.cell(row, columns[k])));
    }
  }
  return list;
}

CaseList CaseList::crossed_with(const CaseList& other) const {
  check_count(static_cast<double>(entries.size()) * static_cast<double>(other.entries.size()));
  CaseList crossed{keys, {}};
  for (const auto& key : other.keys) add_key(crossed.keys, key);
  for (const Entry& first : entries) {
    for (const Entry& second : other.entries) {
      Entry& entry = crossed.entries.emplace_back(first);
      for (const auto& [key, value] : second.changes.items()) entry.changes[key] = value;
      if (entry.origin.empty()) entry.origin = second.origin;
      if (entry.varied.empty()) entry.varied = second.varied;
    }
  }
  return crossed;
}

Document CaseList::apply(Document job, size_t index) const {
  for (const auto& [key, value] : entries[index].changes.items())
    job.set(key, value, fmt::format("case {}, from {}", index + 1, entries[index].origin));
  return job;
}

Json CaseList::values(const Document& resolved, size_t index) const {
  Json values = Json::object();
  for (const auto& key : keys) {
    const Json* own = resolved.find(key);
    values[key] = entries[index].changes.value(key, own != nullptr ? *own : Json());
  }
  return values;
}

std::string case_label(const Json& values, const Names& keys) {
  const auto last_part = [](const std::string& key) { return key.substr(key.rfind('.') + 1); };
  return join(map_to_vector(keys, [&](const std::string& key) {
    const auto alike = std::count_if(keys.begin(), keys.end(),
                                     [&](const auto& other) { return last_part(other) == last_part(key); });
    const bool telling = alike == 1 && !contains(Names{"mean", "sd", "cov", "initial"}, last_part(key));
    return fmt::format("{} = {}", telling ? last_part(key) : key, Table::cell_text(values.at(key)));
  }));
}

}  // namespace spall
