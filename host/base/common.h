// What nearly every host file needs.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <spall/error.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <nlohmann/json.hpp>
#include <numeric>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "host/base/message.h"

namespace spall {

using Json = nlohmann::ordered_json;
using Path = std::filesystem::path;
using Values = std::vector<double>;
using Names = std::vector<std::string>;
using std::size_t;
using std::uint64_t;

constexpr double kInfinity = std::numeric_limits<double>::infinity();
/// Stands for a figure that is undefined. Output shows it as null or as an empty cell.
constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

constexpr double square(double x) { return x * x; }

template <class Range, class Value>
bool contains(const Range& range, const Value& value) {
  return std::find(range.begin(), range.end(), value) != range.end();
}

/// The upper of two in the middle. There must be a value.
inline double median_of(Values values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

/// The results of `function` for each element, as a vector.
template <class Range, class Function>
auto map_to_vector(const Range& range, const Function& function) {
  std::vector<std::decay_t<decltype(std::invoke(function, *range.begin()))>> results;
  results.reserve(range.size());
  for (const auto& element : range) results.push_back(std::invoke(function, element));
  return results;
}

}  // namespace spall
