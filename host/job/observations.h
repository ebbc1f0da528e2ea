// What inspections found: the [[observation]] tables of a job. See docs/observations.md.
#pragma once

#include "host/job/random_inputs.h"
#include "host/job/time_grid.h"

namespace spall {

constexpr size_t kMaxObservations = 10'000;
extern const Names kObservationKeys;

/// A quantity of a model that can be read, beside its inputs.
struct Observable {
  std::string name;
  bool changes = true;  ///< with time, so that a reading needs one
  bool has_depth = false;
  std::string obstacle = {};  ///< why this job cannot take a reading of it; empty if it can
};

struct Observation {
  size_t number;      ///< from 1
  std::string place;  ///< for a refusal
  std::string text;   ///< what it says, such as "content at 5 mm at year 20 is 2.61"
  double time = 0;

  // Of the model's limit: the chance of this outcome if that was reached by then, and if it was not.
  double if_failed = 1, if_standing = 1;

  // Of a quantity.
  std::optional<size_t> probe = {};
  double value = kUndefined;
  double sd = 0;
  double above = -kInfinity, below = kInfinity;

  bool is_measurement() const { return !std::isnan(value); }
  /// Of a bound, given the quantity.
  double chance_within(double quantity) const;
  /// "observation 3 (...)".
  std::string name() const { return fmt::format("observation {} ({})", number, text); }
};

/// All that was read of one quantity at one time and depth.
struct Probe {
  std::string of;
  std::optional<Input> input;
  double time = 0, depth_mm = 0;
  bool has_depth = false;

  double value = 0, sd = kInfinity;              ///< of its measurements together
  double lower = -kInfinity, upper = kInfinity;  ///< it lies above the one, and not above the other
  std::vector<Observation> soft_bounds = {};     ///< those with an error

  /// At most 0: the constant factors are in Observations::log_constant.
  double log_likelihood(double quantity) const;
  /// The least sd of its readings.
  double sharpness() const;
};

struct Observations {
  /// An input's name may leave out the table that it is in.
  static Observations read(const Section& root, const TimeGrid& grid, const RandomInputs& inputs,
                           const std::vector<Observable>& observables);

  bool empty() const { return all.empty(); }
  /// The probes that are not of inputs, by their numbers.
  std::vector<size_t> quantity_probes() const;
  const Probe* probe_of(Input input) const;
  /// Of all that is known of the limit, for a life that reaches it at this time.
  double log_likelihood_of_failing_at(double time) const;
  /// The rising times at which that changes.
  Values limit_times() const;

  std::vector<Observation> all;
  std::vector<Probe> probes;  ///< those of inputs first, and then by time
  double log_constant = 0;

  double survived = -1;          ///< the limit was surely not reached by this time; negative for none
  double failed_by = kInfinity;  ///< and surely was by this one
  double last_time = 0;
};

}  // namespace spall
