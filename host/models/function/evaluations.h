// The caller's function, with every value that it has given.
#pragma once

#include <spall/margin.h>

#include "host/models/function/evaluations_file.h"
#include "host/models/margin.h"

namespace spall {

class Evaluations {
 public:
  /// `file` may be empty. Without time, the horizon is 0.
  Evaluations(MarginFunction function, const RandomInputs& inputs, double horizon, const Path& file);

  /// It then refuses to go past so many.
  void limit_to(uint64_t most) { most_ = most; }

  /// The arguments are rounded to 12 digits, so that the file can hold them. Throws MarginError.
  double operator()(const Values& values, double time);

  /// Those at distinct arguments that have been asked for, and how many of them the file had.
  uint64_t used() const { return used_; }
  uint64_t reused() const { return reused_; }

 private:
  struct Known {
    double margin;
    bool is_used;
  };

  double call(const Values& values, double time) const;
  std::string what_is_kept() const;

  MarginFunction function_;
  const RandomInputs& inputs_;
  double horizon_;
  std::optional<EvaluationsFile> file_;
  std::map<Values, Known> known_;  ///< by the values and then the time
  uint64_t used_ = 0, reused_ = 0, most_ = std::numeric_limits<uint64_t>::max();
};

}  // namespace spall
