// The text of a job as a tree, with the place that each value came from.
#pragma once

#include "host/base/common.h"

namespace spall {

class Document {
 public:
  /// `name` stands for the file in messages.
  static Document parse(std::string bytes, const std::string& name);
  static Document load(const Path& path);
  explicit Document(std::string name = "job", Json tree = Json::object())
      : name_(std::move(name)), tree_(std::move(tree)) {}

  /// Applies KEY=VALUE, as given to --set.
  void set(const std::string& assignment);
  /// Keys are dotted; a number picks an element of a list, from 0. `origin` is shown in messages.
  void set(const std::string& key, Json value, const std::string& origin);
  /// Adds a table to a list of them. `place` stands for it in messages.
  void append(const std::string& key, Json table, const std::string& place);
  void erase(const std::string& key);
  /// Null if the key is absent.
  const Json* find(const std::string& key) const;

  /// "file:line" of the key, or of the nearest table around it that has one.
  std::string place_of(std::string key) const;
  const std::string& name() const { return name_; }
  const Json& tree() const { return tree_; }

  std::string to_toml() const;

  /// The keys that only take whole multiples of something, noted as they are read.
  std::map<std::string, double> grains;

  /// Whether it is the resolved job of a stored result. A key that it lacks is then newer than the result.
  bool is_stored = false;

  /// Whether setting the one key would undo setting the other: they are one key, one lies within the other,
  /// or they are two ways of giving the target.
  static bool overlap(const std::string& key, const std::string& other);

  /// A TOML value, or the text itself if it is a bare word.
  static Json parse_value(const std::string& text);

 private:
  std::string name_;
  Json tree_;
  std::map<std::string, std::string> places_;
};

}  // namespace spall
