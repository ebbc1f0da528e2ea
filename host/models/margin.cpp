#include "host/models/margin.h"

#include "host/base/text.h"

namespace spall {

std::string short_name(const RandomInputs& inputs, Input input) {
  constexpr std::string_view kTable = "variables.";
  const std::string& key = inputs.key(input);
  return key.substr(key.starts_with(kTable) ? kTable.size() : 0);
}

std::string point_text(const RandomInputs& inputs, const Values& values, std::optional<double> time) {
  Names parts;
  for (size_t i = 0; i < inputs.size(); ++i)
    parts.push_back(fmt::format("{} = {}", short_name(inputs, {i}), values[i]));
  if (time) parts.push_back(fmt::format("t = {}", *time));
  return join(parts);
}

}  // namespace spall
