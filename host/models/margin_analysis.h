// Methods for any margin in random variables: FOSM, FORM and SORM.
#pragma once

#include "host/models/design_search.h"
#include "host/models/model.h"

namespace spall {

/// Why these inputs have no design points; empty if they can.
std::string obstacle_of_laws(const RandomInputs& inputs);

/// The mean of each input, by index.
Values input_means(const RandomInputs& inputs);

/// In standard deviations, for the slopes of a formula.
constexpr double kSlopeStep = 1e-4;

/// The first-order variance of each entry of f, about the means of the inputs.
Values first_order_variances(const RandomInputs& inputs, const std::function<Values(const Values&)>& f,
                             double step = kSlopeStep);

/// beta = mean / sd of the margin, to first order.
Solution solution_from_moments(const Values& times, const Values& means, const Values& variances);

Solution solve_fosm(const RandomInputs& inputs, const Margin& margin, const Values& times,
                    double step = kSlopeStep);

/// `method` is fosm, form or sorm. Each gives an approximate point-in-time curve. The last two start from the
/// clusters of a pilot of the model, whose scores must be those of the inputs.
Solution solve_margin(const std::string& method, const RandomInputs& inputs, const Margin& margin,
                      const Values& times, const Model& model);
/// Its pf at time 0, or undefined.
double solve_margin_at_start(const std::string& method, const RandomInputs& inputs, const Margin& margin,
                             const Model& model);

}  // namespace spall
