// Where a surrogate lives: the random inputs of a life, and a time.
#pragma once

#include "host/job/input_tables.h"
#include "host/job/time_grid.h"
#include "host/models/margin.h"
#include "host/numerics/linear_algebra.h"

namespace spall::kriging {

/// A life by its independent normal scores, and a time as a share of the horizon.
struct Site {
  Vector scores;
  double time = 0;
};

/// What distances are measured in. Products of inputs tend to be simpler in scores, and sums in values.
enum class Basis { scores, values };

class Space {
 public:
  Space(const RandomInputs& inputs, const TimeGrid& grid, const MarginInTime& margin);

  Index dimensions() const { return centres_.size(); }
  bool has_time() const { return checks_ != MarginInTime::Checks::once; }
  bool is_checked_at_steps() const { return checks_ == MarginInTime::Checks::at_steps; }
  bool is_plain() const { return is_plain_; }
  /// Time 0 and those of the grid, as shares of the horizon.
  const Values& steps() const { return steps_; }

  /// One, if every input is normal.
  std::vector<Basis> bases() const;
  /// For a life in each column, its inputs about their medians and in units of their scatter.
  Matrix coordinates(const Matrix& scores, Basis basis) const;

  /// The site at which to evaluate in place of this one: in round figures, and at a time that is checked.
  Site admissible(const Site& site) const;
  Values values_at(const Site& site) const { return inputs_.values(to_values(site.scores)); }
  double time_at(const Site& site) const;

 private:
  size_t step_from(double time) const;

  const RandomInputs& inputs_;
  InputTables tables_;
  MarginInTime::Checks checks_;
  bool is_plain_;
  Values times_, steps_;
  Vector centres_, spreads_;
};

}  // namespace spall::kriging
