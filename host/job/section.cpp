#include "host/job/section.h"

#include "host/base/table.h"
#include "host/base/text.h"

namespace spall {
namespace {

std::string shown(const Json& value) {
  if (value.is_structured()) return value.is_object() ? "a table" : "a list";
  return value.is_number_float() ? fmt::format("{}", value.get<double>()) : excerpt(dump_json(value));
}

}  // namespace

std::string Section::dotted(const std::string& key) const {
  return path_.empty() || key.empty() ? path_ + key : path_ + "." + key;
}

std::string Section::place(const std::string& key) const {
  return fmt::format("{}: {}", document_->place_of(dotted(key)), dotted(key));
}

Names Section::keys() const {
  Names keys;
  if (const Json* table = find("")) {
    for (const auto& item : table->items()) keys.push_back(item.key());
  }
  return keys;
}

const Section& Section::allow(const Names& keys) const {
  for (const auto& key : this->keys()) {
    if (!contains(keys, key))
      refuse("{}: unknown key '{}'{}", document_->place_of(dotted(key)), excerpt(dotted(key)),
             suggest(key, keys));
  }
  return *this;
}

std::string Section::one_of(const Names& keys) const {
  std::string found;
  for (const auto& key : keys) {
    if (!has(key)) continue;
    if (!found.empty()) fail(key, "give '{}' or '{}', not both", found, key);
    found = key;
  }
  return found;
}

const Json& Section::required(const std::string& key) const {
  const Json* value = find(key);
  if (value == nullptr) refuse("{}: missing key '{}'", document_->place_of(path_), dotted(key));
  return *value;
}

Section Section::table(const std::string& key) const {
  if (const Json* value = find(key); value != nullptr && !value->is_object())
    fail(key, "must be a table, got {}", shown(*value));
  return Section(*document_, dotted(key));
}

std::vector<Section> Section::tables(const std::string& key, const Names& allowed) const {
  std::vector<Section> sections;
  const Json* list = find(key);
  if (list == nullptr) return sections;
  if (!list->is_array())
    fail(key, "must be a list of tables, as [[{}]] makes, got {}", dotted(key), shown(*list));
  for (size_t i = 0; i < list->size(); ++i) sections.push_back(table(fmt::format("{}.{}", key, i), allowed));
  return sections;
}

std::string range_fault(double value, Range range) {
  const auto fault = [&](std::string_view rule) { return fmt::format("{}, got {}", rule, value); };
  if (!std::isfinite(value)) return fault("must be a finite number");
  if (range == Range::non_negative && value < 0) return fault("must be 0 or more");
  if (range == Range::positive && value <= 0) return fault("must be more than 0");
  if (range == Range::probability && (value <= 0 || value >= 1)) return fault("must lie between 0 and 1");
  // Paths run in single precision.
  if (std::abs(value) > 1e30) return fault("is beyond the limit of 1e30 in size");
  if (range == Range::positive && value < 1e-30) return fault("is below the limit of 1e-30");
  return "";
}

void Section::check(const std::string& key, double value, Range range, std::string_view what) const {
  if (const std::string fault = range_fault(value, range); !fault.empty()) fail(key, "{}{}", what, fault);
}

double Section::number(const std::string& key, Range range, std::optional<double> fallback) const {
  if (fallback && !has(key)) resolve(key, *fallback);
  const Json& value = required(key);
  if (!value.is_number()) fail(key, "must be a number, got {}", shown(value));
  check(key, value, range);
  return value;
}

uint64_t Section::whole_number(const std::string& key, uint64_t least, uint64_t most,
                               std::optional<uint64_t> fallback) const {
  if (fallback && !has(key)) resolve(key, *fallback);
  const double value = number(key, Range::non_negative);
  const Json& given = required(key);
  if (value != std::floor(value)) fail(key, "must be a whole number, got {}", shown(given));
  const uint64_t whole = value < 1e19 ? given.get<uint64_t>() : std::numeric_limits<uint64_t>::max();
  if (whole < least) fail(key, "must be {} or more, got {}", least, shown(given));
  if (whole > most)
    fail(key, "is beyond the limit of {:.4g}, got {}", static_cast<double>(most), shown(given));
  resolve(key, whole);
  takes_steps_of(key, 1);
  return whole;
}

bool Section::truth(const std::string& key) const {
  const Json& value = required(key);
  if (!value.is_boolean()) fail(key, "must be true or false, got {}", shown(value));
  return value;
}

Values Section::numbers(const std::string& key) const {
  const Json& list = required(key);
  if (!list.is_array()) fail(key, "must be a list of numbers, such as [1.0], got {}", shown(list));
  Values values;
  for (size_t i = 0; i < list.size(); ++i) values.push_back(number(fmt::format("{}.{}", key, i)));
  return values;
}

std::string Section::text(const std::string& key, const std::optional<std::string>& fallback) const {
  if (fallback && !has(key)) resolve(key, *fallback);
  const Json& value = required(key);
  if (!value.is_string()) fail(key, "must be text in quotes, got {}", shown(value));
  return value;
}

size_t Section::choice(const std::string& key, const Names& choices, std::optional<size_t> fallback) const {
  if (fallback && !has(key)) resolve(key, choices[*fallback]);
  if (!has(key))
    refuse("{}: missing key '{}'; choose from {}", document_->place_of(path_), dotted(key), join(choices));
  const std::string given = text(key);
  std::string word = lowercase(trim(given));
  std::replace_if(
      word.begin(), word.end(), [](char c) { return c == '_' || c == ' '; }, '-');
  const auto found = std::find(choices.begin(), choices.end(), word);
  if (found == choices.end()) fail(key, "unknown value '{}'{}", excerpt(given), suggest(word, choices));
  resolve(key, word);
  return static_cast<size_t>(found - choices.begin());
}

}  // namespace spall
