// The one training loop: scaling, Adam, early stopping and restarts.
#pragma once

#include "host/forecast/network.h"

namespace spall {

struct TrainingOptions {
  uint64_t seed = 1;
  size_t restarts = 4;
  size_t epochs = 300;  ///< at most
  double learning_rate = 0.01;
  bool centre_targets = true;  ///< else an untrained network predicts 0, not their mean
};

/// The mean of several networks, each trained from its own start and stopped early by its own
/// fifth of the examples. The result does not depend on the number of threads.
class TrainedNetwork {
 public:
  TrainedNetwork(std::unique_ptr<Network> network, const Matrix& inputs, const Vector& targets,
                 const TrainingOptions& options);

  Vector predict(const Matrix& inputs) const;
  /// The epoch at which each restart did best.
  const std::vector<size_t>& best_epochs() const { return best_epochs_; }

 private:
  Matrix scaled(const Matrix& inputs) const;

  std::unique_ptr<Network> network_;
  Vector input_mean_, input_factor_;
  double target_mean_, target_size_;
  std::vector<Vector> weights_;
  std::vector<size_t> best_epochs_;
};

}  // namespace spall
