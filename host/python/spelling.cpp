// Options in messages, as they are written in a call from Python.
#include <algorithm>

#include "bindings.h"

namespace spall::python {
namespace {

/// Numbers stand as they are, and so do words in capitals, which are there to be replaced.
std::string literal_of(const std::string& value, size_t shortest_word = 2) {
  const bool is_number = value.find_first_not_of("0123456789+-.e") == std::string::npos;
  const bool is_placeholder =
      value.size() >= shortest_word &&
      std::all_of(value.begin(), value.end(), [](char c) { return c >= 'A' && c <= 'Z'; });
  return is_number || is_placeholder || value.starts_with('"') ? value : '"' + value + '"';
}

std::string argument_of(const std::string& keyword, const std::string& value) {
  const size_t equals = value.find('=');
  if (keyword == "settings" && equals != std::string::npos)
    return "{\"" + value.substr(0, equals) + "\": " + literal_of(value.substr(equals + 1), 1) + "}";
  if (keyword == "between") return "(" + value + ")";
  return literal_of(value);
}

}  // namespace

std::string spell_as_keyword(const Mention& mention) {
  std::string text = mention.option == "protection" ? "protected" : mention.option;
  if (!mention.value.empty()) text += "=" + argument_of(text, mention.value);
  if (mention.command.empty()) return "`" + text + "`";

  const size_t space = mention.command.find(' ');
  if (space != std::string::npos)
    text = '"' + mention.command.substr(space + 1) + '"' + (text.empty() ? "" : ", " + text);
  return "`spall." + mention.command.substr(0, space) + "(" + text + ")`";
}

}  // namespace spall::python
