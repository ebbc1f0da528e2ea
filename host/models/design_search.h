// The design points of a margin in random variables, through time.
#pragma once

#include "host/job/input_tables.h"
#include "host/models/margin.h"
#include "host/models/pilot/clusters.h"
#include "host/numerics/design_point.h"

namespace spall {

/// What FORM and SORM ask of a search.
class DesignFinder {
 public:
  DesignFinder() = default;
  virtual ~DesignFinder() = default;
  DesignFinder(const DesignFinder&) = delete;
  DesignFinder& operator=(const DesignFinder&) = delete;

  virtual StandardMargin at(double time) const = 0;
  /// The nearest first.
  virtual std::vector<DesignPoint> points_at(double time) const = 0;
  /// Whether the margin is costly, and perhaps rough. It is then called on this thread alone, and sparingly.
  virtual bool is_sparing() const = 0;

  /// The margin at time 0, if no input moves it then, as when all that is random acts with time.
  std::optional<double> fixed_margin_at_start(size_t dimensions) const;
};

/// Searches at any time, starting from the points that a wide search found at a few, and from a pilot's
/// clusters.
class DesignSearch final : public DesignFinder {
 public:
  DesignSearch(const RandomInputs& inputs, const Margin& margin, const Values& times,
               std::vector<FailureCluster> clusters = {});

  StandardMargin at(double time) const override;
  std::vector<DesignPoint> points_at(double time) const override;
  bool is_sparing() const override { return false; }

  /// The points of the wide search beyond which the margin fails, the last time's first.
  const std::vector<Values>& failing() const { return failing_; }

 private:
  /// For the clusters that lie behind none of these. Past a step, a gradient leads elsewhere or nowhere.
  void add_corners(const StandardMargin& margin, std::vector<DesignPoint>& designs) const;

  InputTables values_;
  const Margin& margin_;
  size_t dimensions_;
  std::vector<FailureCluster> clusters_;
  std::vector<Values> failing_, safe_;  ///< by what lies beyond them, seen from the origin
};

/// Adds the point unless one is near it already, or there are 40.
void add_centre(std::vector<Values>& centres, const Values& point);

/// The density of weighted results in formats 1 and 2, under which they are extended. So it must not change.
Density density_at_design_points(const RandomInputs& inputs, const Margin& margin, const Values& times);

}  // namespace spall
