#include <gtest/gtest.h>

#include "host/models/resistance_load/loss_grid.h"

namespace spall {
namespace {

TEST(LossGrid, ProjectionKeepsTheMeanAndTheVariance) {
  for (const double shape : {0.05, 1.0, 40.0}) {
    const Vector weights = project_gamma(shape, 1, 0.25, 0, 600);
    const Vector values = Vector::LinSpaced(600, 0, 599 * 0.25);
    EXPECT_GE(weights.minCoeff(), 0);
    EXPECT_NEAR(weights.sum(), 1, 1e-12);
    EXPECT_NEAR(weights.dot(values) / shape, 1, 1e-10);
    EXPECT_NEAR((weights.dot(values.cwiseAbs2()) - shape * shape) / shape, 1, 1e-3);
  }
}

}  // namespace
}  // namespace spall
