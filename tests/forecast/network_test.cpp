#include <gtest/gtest.h>

#include "host/forecast/training.h"

namespace spall {
namespace {

Matrix noise(Index rows, Index columns, Random& random) {
  return Matrix::NullaryExpr(rows, columns, [&] { return std::uniform_real_distribution<>(-1, 1)(random); });
}

void expect_true_gradient(const Network& network, Index inputs) {
  Random random(1);
  const Vector weights = noise(network.initial_weights(random).size(), 1, random);
  const Matrix examples = noise(inputs, 5, random);
  const Vector targets = noise(5, 1, random);
  Vector gradient;
  network.run(weights, examples, &targets, &gradient);
  const Vector differences = numeric_gradient(
      [&](const Vector& moved) { return (network.run(moved, examples) - targets).squaredNorm() / 10; },
      weights, 1e-5);
  EXPECT_GT(gradient.norm(), 0.1);
  EXPECT_LT((gradient - differences).cwiseAbs().maxCoeff(), 1e-8);
}

TEST(Network, MlpGradientMatchesFiniteDifferences) { expect_true_gradient(*make_mlp(4, 10), 4); }
TEST(Network, BiLstmGradientMatchesFiniteDifferences) { expect_true_gradient(*make_bilstm(2, 4, 3), 8); }

TEST(Network, BothLearnACurvedFunction) {
  Random random(2);
  const auto truth = [](const Matrix& x) { return Vector(x.row(0).cwiseAbs2() - x.row(2)); };
  const Matrix inputs = noise(3, 300, random);
  const Matrix unseen = noise(3, 200, random);
  for (const bool recurrent : {false, true}) {
    const TrainedNetwork trained(recurrent ? make_bilstm(1, 3, 4) : make_mlp(3, 10), inputs, truth(inputs),
                                 {1, 2, 60});
    // The best straight line leaves 0.3, the standard deviation of the square.
    EXPECT_LT((trained.predict(unseen) - truth(unseen)).norm() / std::sqrt(200), 0.1);
  }
}

}  // namespace
}  // namespace spall
