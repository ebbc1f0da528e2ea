#include "host/forecast/training.h"

#include <atomic>

#include "host/base/call.h"
#include "host/base/parallel.h"

namespace spall {
namespace {

constexpr size_t kBatch = 32;
/// So that the time grows with the data only up to a point.
constexpr size_t kMostPerEpoch = 2048;
constexpr size_t kPatientEpochs = 30;

/// Kingma and Ba (2015).
struct Adam {
  explicit Adam(Index size) : mean(Vector::Zero(size)), mean_square(Vector::Zero(size)) {}

  void step(Vector& weights, const Vector& gradient, double rate) {
    ++steps;
    mean += 0.1 * (gradient - mean);
    mean_square += 0.001 * (gradient.cwiseAbs2() - mean_square);
    weights.array() -= rate / (1 - std::pow(0.9, steps)) * mean.array() /
                       ((mean_square.array() / (1 - std::pow(0.999, steps))).sqrt() + 1e-8);
  }

  Vector mean, mean_square;
  int steps = 0;
};

std::pair<Vector, size_t> train_once(const Network& network, const Matrix& inputs, const Vector& targets,
                                     const TrainingOptions& options, size_t restart,
                                     const std::function<void(size_t)>& on_epochs) {
  std::seed_seq seeds{options.seed, restart};
  Random random(seeds);
  std::vector<Index> examples(static_cast<size_t>(targets.size()));
  std::iota(examples.begin(), examples.end(), 0);
  std::shuffle(examples.begin(), examples.end(), random);
  const std::vector<Index> watched(examples.end() - std::clamp<Index>(targets.size() / 5, 1, 1024),
                                   examples.end());
  examples.resize(examples.size() - watched.size());
  const Matrix watched_inputs = inputs(Eigen::indexing::all, watched);
  const auto loss_of = [&](const Vector& weights) {
    return (network.run(weights, watched_inputs) - targets(watched)).squaredNorm();
  };

  Vector weights = network.initial_weights(random);
  std::pair<Vector, size_t> best{weights, 0};
  double least_loss = loss_of(weights);
  Adam adam(weights.size());
  Vector gradient;
  size_t epoch = 1;
  for (; epoch <= options.epochs && epoch <= best.second + kPatientEpochs; ++epoch) {
    std::shuffle(examples.begin(), examples.end(), random);
    for (size_t first = 0; first < std::min(examples.size(), kMostPerEpoch); first += kBatch) {
      const std::vector<Index> batch(&examples[first],
                                     &examples[first] + std::min(kBatch, examples.size() - first));
      throw_if_stopped();
      const Vector wanted = targets(batch);
      network.run(weights, inputs(Eigen::indexing::all, batch), &wanted, &gradient);
      adam.step(weights, gradient / std::max(1.0, gradient.norm() / 5), options.learning_rate);
    }
    if (const double loss = loss_of(weights); loss < least_loss * (1 - 1e-3)) {
      least_loss = loss;
      best = {weights, epoch};
    }
    on_epochs(1);
  }
  on_epochs(options.epochs + 1 - epoch);
  return best;
}

}  // namespace

TrainedNetwork::TrainedNetwork(std::unique_ptr<Network> network, const Matrix& inputs, const Vector& targets,
                               const TrainingOptions& options)
    : network_(std::move(network)),
      input_mean_(inputs.rowwise().mean()),
      target_mean_(options.centre_targets ? targets.mean() : 0),
      target_size_(std::sqrt((targets.array() - target_mean_).square().mean())),
      weights_(options.restarts),
      best_epochs_(options.restarts) {
  const Vector spread = (inputs.colwise() - input_mean_).cwiseAbs2().rowwise().mean().cwiseSqrt();
  input_factor_ = (spread.array() > 1e-10 * input_mean_.array().abs()).select(spread.cwiseInverse(), 0);
  const Matrix scaled_inputs = scaled(inputs);
  const Vector scaled_targets = (targets.array() - target_mean_) / std::max(target_size_, 1e-300);
  std::atomic<size_t> done = 0;
  const auto on_epochs = [&](size_t count) {
    report_progress(static_cast<double>(done += count) /
                    static_cast<double>(options.epochs * options.restarts));
  };
  parallel_for(options.restarts, [&](size_t r) {
    std::tie(weights_[r], best_epochs_[r]) =
        train_once(*network_, scaled_inputs, scaled_targets, options, r, on_epochs);
  });
}

Matrix TrainedNetwork::scaled(const Matrix& inputs) const {
  return input_factor_.asDiagonal() * (inputs.colwise() - input_mean_);
}

Vector TrainedNetwork::predict(const Matrix& inputs) const {
  Vector sum = Vector::Zero(inputs.cols());
  for (Index first = 0; first < inputs.cols(); first += 256) {
    const Matrix part = scaled(inputs.middleCols(first, std::min<Index>(256, inputs.cols() - first)));
    for (const Vector& weights : weights_) sum.segment(first, part.cols()) += network_->run(weights, part);
  }
  return (sum * target_size_ / static_cast<double>(weights_.size())).array() + target_mean_;
}

}  // namespace spall
