// Checked access to one table of a job. A default that gets used is written into the document,
// which thereby becomes the resolved job.
#pragma once

#include "host/job/document.h"

namespace spall {

/// The values that a key may take.
enum class Range { any, non_negative, positive, probability };

/// What is wrong with the value, as the end of a sentence; empty if nothing is.
std::string range_fault(double value, Range range);

class Section {
 public:
  explicit Section(Document& document, std::string path = "")
      : document_(&document), path_(std::move(path)) {}

  /// Refuses any key but these.
  const Section& allow(const Names& keys) const;

  bool has(const std::string& key) const { return find(key) != nullptr; }
  const Json* find(const std::string& key) const { return document_->find(dotted(key)); }
  Names keys() const;
  bool is_of_stored_job() const { return document_->is_stored; }
  /// Which of the keys is present; empty if none. Refuses two together.
  std::string one_of(const Names& keys) const;

  /// A table that is absent reads as empty, so its required keys are reported by name.
  Section table(const std::string& key) const;
  Section table(const std::string& key, const Names& allowed) const { return table(key).allow(allowed); }
  std::vector<Section> tables(const std::string& key, const Names& allowed) const;

  double number(const std::string& key, Range range = Range::any, std::optional<double> fallback = {}) const;
  uint64_t whole_number(const std::string& key, uint64_t least, uint64_t most,
                        std::optional<uint64_t> fallback = {}) const;
  bool truth(const std::string& key) const;
  Values numbers(const std::string& key) const;
  std::string text(const std::string& key, const std::optional<std::string>& fallback = {}) const;
  /// The place of the value in `choices`. Case, and '_' or ' ' for '-', do not matter.
  size_t choice(const std::string& key, const Names& choices, std::optional<size_t> fallback = {}) const;

  /// Puts a value in the resolved job.
  void resolve(const std::string& key, Json value) const {
    document_->set(dotted(key), std::move(value), "");
  }
  /// Tells searches that the key only takes whole multiples of `grain`.
  void takes_steps_of(const std::string& key, double grain) const { document_->grains[dotted(key)] = grain; }
  void check(const std::string& key, double value, Range range, std::string_view what = "") const;

  std::string dotted(const std::string& key) const;
  /// "file:line: dotted.key", the start of every message.
  std::string place(const std::string& key) const;

  template <class... Arguments>
  [[noreturn]] void fail(const std::string& key, fmt::format_string<Arguments...> text,
                         Arguments&&... arguments) const {
    refuse("{}: {}", place(key), fmt::format(text, std::forward<Arguments>(arguments)...));
  }

 private:
  const Json& required(const std::string& key) const;

  Document* document_;
  std::string path_;
};

}  // namespace spall
