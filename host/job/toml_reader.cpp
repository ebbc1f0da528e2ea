// Document from TOML. The only file that sees toml++.
#include <toml++/toml.h>

#include "host/base/encoding.h"
#include "host/base/file.h"
#include "host/base/text.h"
#include "host/job/document.h"

namespace spall {
namespace {

constexpr size_t kJobLimitMegabytes = 1;

struct Converter {
  std::string file;
  std::map<std::string, std::string> places = {};

  Json convert(const toml::node& node, const std::string& key, int depth) {
    const std::string place = fmt::format("{}:{}", file, node.source().begin.line);
    if (depth > 8) refuse("{}: {}: tables are nested deeper than any job needs", place, excerpt(key));
    if (!key.empty()) places[key] = place;
    const std::string prefix = key.empty() ? "" : key + ".";
    if (const auto* table = node.as_table()) return convert_table(*table, prefix, depth);
    if (const auto* array = node.as_array()) {
      Json list = Json::array();
      for (const auto& item : *array)
        list.push_back(convert(item, prefix + std::to_string(list.size()), depth + 1));
      return list;
    }
    if (const auto* text = node.as_string()) return text->get();
    if (const auto* whole = node.as_integer()) return whole->get();
    if (const auto* real = node.as_floating_point()) return real->get();
    if (const auto* flag = node.as_boolean()) return flag->get();
    refuse("{}: {}: a date or a time of day is not a value of any key", place, key);
  }

  Json convert_table(const toml::table& table, const std::string& prefix, int depth) {
    if (table.size() > 1000)
      refuse("{}:{}: a table has more than the limit of 1,000 keys", file, table.source().begin.line);
    std::vector<std::pair<std::string, const toml::node*>> entries;
    for (const auto& [name, value] : table) entries.emplace_back(name.str(), &value);
    std::stable_sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) {
      return a.second->source().begin < b.second->source().begin;
    });
    Json object = Json::object();
    for (const auto& [name, value] : entries) object[name] = convert(*value, prefix + name, depth + 1);
    return object;
  }
};

/// toml++ recurses once for each part of a dotted key.
void check_key_depth(const Names& lines, const std::string& file) {
  for (size_t i = 0; i < lines.size(); ++i) {
    const std::string key = lines[i].substr(0, lines[i].find('#'));
    for (const auto& piece : split(key, ',')) {
      if (std::count(piece.begin(), piece.end(), '.') > 2000 && piece.find('"') == std::string::npos) {
        refuse("{}:{}: tables are nested deeper than any job needs", file, i + 1);
      }
    }
  }
}

std::string syntax_hint(const std::string& line) {
  const auto has = [&](std::string_view part) { return line.find(part) != std::string::npos; };
  if (has("“") || has("”") || has("‘") || has("’")) return "; use plain quotes (\")";
  if (has("−") || has("–")) return "; use a plain minus sign (-)";
  const auto digit = [&](size_t i) {
    return i < line.size() && std::isdigit(static_cast<unsigned char>(line[i])) != 0;
  };
  for (size_t i = 1; i < line.size(); ++i) {
    if (line[i] == ',' && digit(i - 1) && digit(i + 1))
      return "; write numbers with a decimal point and no commas";
  }
  return "";
}

}  // namespace

Document Document::parse(std::string bytes, const std::string& name) {
  std::string text = decode_text(std::move(bytes), name).text;
  const Names lines = split(text, '\n');
  check_key_depth(lines, name);
  try {
    Converter converter{name};
    Document document(name, converter.convert(toml::parse(text), "", 0));
    document.places_ = std::move(converter.places);
    return document;
  } catch (const toml::parse_error& error) {
    const size_t line = std::clamp<size_t>(error.source().begin.line, 1, lines.size());
    refuse("{}:{}: not valid TOML at column {} of '{}': {}{}", name, line, error.source().begin.column,
           excerpt(lines[line - 1]), error.description(), syntax_hint(lines[line - 1]));
  }
}

Document Document::load(const Path& path) {
  return parse(read_file(path, "job file", kJobLimitMegabytes), path.string());
}

Json Document::parse_value(const std::string& text) {
  const std::string value(trim(text));
  try {
    const Document parsed = parse("value = " + value, "value");
    if (parsed.tree().size() == 1) return parsed.tree().front();
  } catch (const InputError&) {
    if (value.starts_with('{') || value.starts_with('['))
      refuse("'{}' is not a valid TOML table or list", excerpt(value));
  }
  if (const auto number = parse_number(value)) return *number;  // such as .5 or 5., which TOML lacks
  return value;
}

}  // namespace spall
