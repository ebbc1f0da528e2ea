#include "host/job/random_inputs.h"

#include "host/base/text.h"
#include "host/numerics/nataf.h"

namespace spall {

Input RandomInputs::add(std::string key, const Distribution& law) {
  const Input input{entries_.size()};
  entries_.push_back({std::move(key), law, random_.size()});
  if (!law.is_constant()) random_.push_back(input);
  return input;
}

std::pair<size_t, size_t> RandomInputs::read_pair(const Section& entry, const std::string& prefix) const {
  const Json* between = entry.find("between");
  if (between == nullptr || !between->is_array() || between->size() != 2)
    entry.fail("between", R"(must name two inputs, as in ["a", "b"])");
  const auto read = [&](const char* key) {
    const std::string name = entry.text(key);
    const auto found = std::find_if(entries_.begin(), entries_.end(),
                                    [&](const Entry& e) { return e.key == name || e.key == prefix + name; });
    if (found == entries_.end()) {
      const Names names =
          map_to_vector(random_, [&](Input input) { return this->key(input).substr(prefix.size()); });
      entry.fail("between", "'{}' is not an input that is drawn once per path{}", excerpt(name),
                 suggest(name, names));
    }
    if (found->law.is_constant()) entry.fail("between", "'{}' is a constant, which has no correlation", name);
    if (std::isinf(found->law.sd()))
      entry.fail("between", "'{}' has an infinite variance, so no correlation", name);
    if (found->law.family() == Distribution::Family::empirical)
      entry.fail("between", "'{}' is empirical, and correlations need a smooth law; give it one", name);
    return found->row;
  };
  const std::pair pair{read("between.0"), read("between.1")};
  if (pair.first == pair.second) entry.fail("between", "names the same input twice");
  return pair;
}

void RandomInputs::correlate(const Section& root, const std::string& prefix) {
  const size_t n = random_.size();
  Values scores(n * n);
  for (size_t i = 0; i < n; ++i) scores[i * n + i] = 1;
  Values pearson = scores;
  std::set<std::pair<size_t, size_t>> given;
  for (const Section& entry : root.tables("correlation", {"between", "value"})) {
    const auto [a, b] = read_pair(entry, prefix);
    if (!given.insert(std::minmax(a, b)).second) entry.fail("between", "this pair has a correlation already");
    const double value = entry.number("value");
    if (std::abs(value) > 1) entry.fail("value", "must lie between -1 and 1, got {}", value);
    const NatafPair pair((*this)[random_[a]], (*this)[random_[b]]);
    if (value < pair.pearson(-1) - 1e-6 || value > pair.pearson(1) + 1e-6) {
      entry.fail("value", "the laws of '{}' and '{}' allow a correlation from {:.4f} to {:.4f}, got {}",
                 key(random_[a]), key(random_[b]), pair.pearson(-1), pair.pearson(1), value);
    }
    pearson[a * n + b] = pearson[b * n + a] = value;
    scores[a * n + b] = scores[b * n + a] = pair.score_correlation(value);
  }
  if (given.empty()) return;
  if (const auto bad_row = factor_correlation(scores, n)) {
    const bool only_scores = !factor_correlation(pearson, n);
    root.fail("correlation",
              "the correlations of '{}' with the inputs before it contradict each other: the matrix is not "
              "positive definite{}",
              key(random_[*bad_row]),
              only_scores ? " once adjusted for these laws (the Nataf transform)" : "");
  }
  pearson_ = std::move(pearson);
  cholesky_ = std::move(scores);
}

double RandomInputs::correlation(size_t a, size_t b) const {
  return correlated() ? pearson_[a * random_.size() + b] : static_cast<double>(a == b);
}

double RandomInputs::cholesky(size_t row, size_t column) const {
  return correlated() ? cholesky_[row * random_.size() + column] : static_cast<double>(row == column);
}

bool RandomInputs::correlated(Input input) const {
  if ((*this)[input].is_constant()) return false;
  for (size_t other = 0; other < random_.size(); ++other) {
    if (other != row(input) && correlation(row(input), other) != 0) return true;
  }
  return false;
}

double RandomInputs::score(size_t row, std::span<const double> independent) const {
  if (!correlated()) return row < independent.size() ? independent[row] : 0;
  double score = 0;
  for (size_t j = 0; j <= row && j < independent.size(); ++j) score += cholesky(row, j) * independent[j];
  return score;
}

Values RandomInputs::values(std::span<const double> independent) const {
  return map_to_vector(entries_, [&](const Entry& entry) {
    return entry.law.is_constant() ? entry.law.location()
                                   : entry.law.from_score(score(entry.row, independent));
  });
}

}  // namespace spall
