// Document to TOML, in the order of its keys and in the style of a hand-written job. The formatter
// of toml++ sorts keys and prints 0.1 with 17 digits.
#include "host/base/table.h"
#include "host/base/text.h"
#include "host/job/document.h"

namespace spall {
namespace {

std::string toml_string(const std::string& text) {
  std::string result = dump_json(text);  // a JSON string is a TOML string, but for this character
  for (size_t at = result.find('\x7F'); at != std::string::npos; at = result.find('\x7F'))
    result.replace(at, 1, "\\u007F");
  return result;
}

std::string toml_key(const std::string& key) {
  const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; };
  return !key.empty() && std::all_of(key.begin(), key.end(), plain) ? key : toml_string(key);
}

std::string toml_value(const Json& value) {
  if (value.is_string()) return toml_string(value);
  if (value.is_number_float()) return fmt::format("{}", value.get<double>());
  if (!value.is_structured()) return value.dump();
  Names parts;
  for (const auto& [key, item] : value.items())
    parts.push_back((value.is_object() ? toml_key(key) + " = " : "") + toml_value(item));
  if (value.is_object()) return "{ " + join(parts) + " }";
  return !value.empty() && value[0].is_object() ? "[\n  " + join(parts, ",\n  ") + ",\n]"
                                                : "[" + join(parts) + "]";
}

bool is_list_of_tables(const Json& value) {
  return value.is_array() && !value.empty() && value[0].is_object();
}

std::string toml_lines(const Json& table) {
  std::string text;
  for (const auto& [key, value] : table.items())
    text += fmt::format("{} = {}\n", toml_key(key), toml_value(value));
  return text;
}

}  // namespace

std::string Document::to_toml() const {
  Json top = Json::object();
  std::string tables;
  for (const auto& [key, value] : tree_.items()) {
    if (value.is_object()) {
      tables += fmt::format("\n[{}]\n{}", toml_key(key), toml_lines(value));
    } else if (is_list_of_tables(value)) {
      for (const auto& table : value) tables += fmt::format("\n[[{}]]\n{}", toml_key(key), toml_lines(table));
    } else {
      top[key] = value;
    }
  }
  return toml_lines(top) + tables;
}

}  // namespace spall
