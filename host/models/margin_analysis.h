// Methods for any margin in random variables: FOSM, FORM, SORM, and where to sample.
#pragma once

#include "host/job/random_inputs.h"
#include "host/models/solution.h"

namespace spall {

/// Of the inputs' values, by index, and the time. Failure is a value of 0 or less.
using Margin = std::function<double(const Values&, double)>;

/// Why these inputs have no design points; empty if they can.
std::string obstacle_of_laws(const RandomInputs& inputs);

/// The mean of each input, by index.
Values input_means(const RandomInputs& inputs);

/// The first-order variance of each entry of f, about the means of the inputs.
Values first_order_variances(const RandomInputs& inputs, const std::function<Values(const Values&)>& f);

/// beta = mean / sd of the margin, to first order.
Solution solution_from_moments(const Values& times, const Values& means, const Values& variances);

/// `method` is fosm, form or sorm. Each gives an approximate point-in-time curve.
Solution solve_margin(const std::string& method, const RandomInputs& inputs, const Margin& margin,
                      const Values& times);
/// Its pf at time 0, or undefined.
double solve_margin_at_start(const std::string& method, const RandomInputs& inputs, const Margin& margin);

/// Design points across the curve, in independent standard normal space, the last time's first. With
/// `between_times`, also those of moments between the times at which the margin is lower still.
std::vector<Values> importance_centres(const RandomInputs& inputs, const Margin& margin, const Values& times,
                                       bool between_times = false);

/// Adds the point unless one is near it already.
void add_centre(std::vector<Values>& centres, const Values& point);

}  // namespace spall
