// The uncertain inputs of a model, and the correlations between them.
#pragma once

#include "host/job/quantity.h"

namespace spall {

/// A handle on one input.
struct Input {
  size_t index = 0;
};

class RandomInputs {
 public:
  Input read(const Section& section, const std::string& key, Range range = Range::any,
             std::optional<double> fallback = {}) {
    return add(section.dotted(key), read_quantity(section, key, range, fallback));
  }
  Input add(std::string key, const Distribution& law);

  /// Reads [[correlation]], once all inputs are in. A name may leave out `prefix`.
  void correlate(const Section& root, const std::string& prefix = "");

  size_t size() const { return entries_.size(); }
  const Distribution& operator[](Input input) const { return entries_[input.index].law; }
  const std::string& key(Input input) const { return entries_[input.index].key; }

  /// The inputs that are not constant. Their places here are the rows of the matrices below.
  const std::vector<Input>& random() const { return random_; }
  size_t row(Input input) const { return entries_[input.index].row; }

  bool correlated() const { return !cholesky_.empty(); }
  bool correlated(Input input) const;
  /// The Pearson correlation of two rows.
  double correlation(size_t a, size_t b) const;
  /// The lower factor of the correlation of the normal scores (the Nataf transform).
  double cholesky(size_t row, size_t column) const;

  /// The normal score of a row, given independent standard normal values; missing ones count as 0.
  double score(size_t row, std::span<const double> independent) const;
  /// The value of every input, by index, given those.
  Values values(std::span<const double> independent) const;

 private:
  struct Entry {
    std::string key;
    Distribution law;
    size_t row;
  };
  std::pair<size_t, size_t> read_pair(const Section& entry, const std::string& prefix) const;

  std::vector<Entry> entries_;
  std::vector<Input> random_;
  Values pearson_, cholesky_;  ///< square, by rows; empty without correlations
};

}  // namespace spall
