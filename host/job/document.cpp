#include "host/job/document.h"

#include "host/base/text.h"

namespace spall {
namespace {

/// The ways of giving a target, which stand in for each other.
const Names kTargetKeys{"target.pf", "target.beta", "target.annual_pf", "target.annual_beta"};

/// "a.b[0].c" and "a.b.0.c" are the same key.
Names key_parts(std::string key) {
  std::replace(key.begin(), key.end(), '[', '.');
  std::erase(key, ']');
  return split(key, '.');
}

template <class Tree>
Tree* child_of(Tree& node, const std::string& part) {
  if (node.is_object()) return node.contains(part) ? &node[part] : nullptr;
  const auto index = parse_number(part);
  const bool within = node.is_array() && index && *index >= 0 && *index < static_cast<double>(node.size());
  return within ? &node[static_cast<size_t>(*index)] : nullptr;
}

}  // namespace

void Document::set(const std::string& assignment) {
  const size_t equals = assignment.find('=');
  if (equals == std::string::npos)
    refuse("`settings={}`: expected KEY=VALUE, such as time.horizon=50", excerpt(assignment));
  set(std::string(trim(assignment.substr(0, equals))), parse_value(assignment.substr(equals + 1)),
      message("`settings`"));
}

void Document::set(const std::string& key, Json value, const std::string& origin) {
  const Names parts = key_parts(key);
  if (contains(parts, "") || parts.size() > 8)
    refuse("{}: '{}' is not a key; expected one like time.horizon", origin, excerpt(key));
  if (contains(kTargetKeys, key)) {
    for (const std::string& other : kTargetKeys) {
      if (other != key) erase(other);
    }
  }
  const std::string place = origin.empty() ? "" : fmt::format("{} ({})", name_, origin);
  Json* node = &tree_;
  std::string dotted;
  for (const auto& part : parts) {
    Json* child = child_of(*node, part);
    if (child == nullptr && node->is_array())
      refuse("{}: {}: '{}' has {}, numbered from 0", place, key, dotted, counted(node->size(), "item"));
    if (child == nullptr && !node->is_object()) {
      refuse("{}: {}: '{}' is {} here, which has no '{}'; set '{}' itself", place, key, dotted, node->dump(),
             part, dotted);
    }
    dotted += (dotted.empty() ? "" : ".") + part;
    if (child == nullptr && !place.empty()) places_[dotted] = place;
    node = child != nullptr ? child : &((*node)[part] = Json::object());
  }
  *node = std::move(value);
  if (place.empty()) return;
  places_.erase(places_.lower_bound(dotted + "."), places_.lower_bound(dotted + "/"));
  places_[dotted] = place;
}

void Document::append(const std::string& key, Json table, const std::string& place) {
  Json& list = tree_[key];
  if (!list.is_null() && !list.is_array())
    refuse("{}: {}: must be a list of tables, as [[{}]] makes", place_of(key), key, key);
  places_[fmt::format("{}.{}", key, list.size())] = place;
  list.push_back(std::move(table));
}

bool Document::overlap(const std::string& key, const std::string& other) {
  if (contains(kTargetKeys, key) && contains(kTargetKeys, other)) return true;
  const Names parts = key_parts(key);
  const Names other_parts = key_parts(other);
  const auto shared = static_cast<std::ptrdiff_t>(std::min(parts.size(), other_parts.size()));
  return std::equal(parts.begin(), parts.begin() + shared, other_parts.begin());
}

void Document::erase(const std::string& key) {
  Names parts = key_parts(key);
  Json* node = &tree_;
  for (size_t i = 0; node != nullptr && i + 1 < parts.size(); ++i) node = child_of(*node, parts[i]);
  if (node != nullptr && node->is_object()) node->erase(parts.back());
}

const Json* Document::find(const std::string& key) const {
  const Json* node = &tree_;
  if (key.empty()) return node;
  for (const auto& part : key_parts(key)) {
    if (node != nullptr) node = child_of(*node, part);
  }
  return node;
}

std::string Document::place_of(std::string key) const {
  while (!key.empty()) {
    if (const auto found = places_.find(key); found != places_.end()) return found->second;
    const size_t dot = key.rfind('.');
    key.resize(dot == std::string::npos ? 0 : dot);
  }
  return name_;
}

}  // namespace spall
