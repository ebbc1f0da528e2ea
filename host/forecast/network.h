// Small neural networks with one output, and their gradients by back-propagation.
#pragma once

#include "host/models/trajectory.h"
#include "host/numerics/linear_algebra.h"

namespace spall {

/// A network is a function of a flat vector of weights. Inputs have a column for each example.
class Network {
 public:
  virtual ~Network() = default;

  /// Random, but for an output layer of zeros: an untrained network predicts no change.
  virtual Vector initial_weights(Random& random) const = 0;

  /// The outputs. With `targets`, also sets `gradient` to that of half the mean squared error.
  virtual Vector run(const Vector& weights, const Matrix& inputs, const Vector* targets = nullptr,
                     Vector* gradient = nullptr) const = 0;
};

/// `hidden` sigmoid units, then 3 linear ones (Li 2020, chapter 5).
std::unique_ptr<Network> make_mlp(Index inputs, Index hidden);

/// Two bidirectional LSTM layers. An input column is `steps` blocks of `features`, oldest first.
std::unique_ptr<Network> make_bilstm(Index features, Index steps, Index hidden);

/// A layer's weights within the flat vector: a matrix whose last column is the bias.
struct Dense {
  Dense(Index& next_offset, Index outputs, Index inputs)
      : offset(next_offset), rows(outputs), columns(inputs) {
    next_offset += outputs * (inputs + 1);
  }

  Eigen::Map<const Matrix> in(const Vector& flat) const { return {flat.data() + offset, rows, columns + 1}; }
  Eigen::Map<Matrix> in(Vector& flat) const { return {flat.data() + offset, rows, columns + 1}; }

  /// Uniform weights by Glorot's rule, and no bias.
  void randomise(Vector& weights, Random& random) const;
  Matrix forward(const Vector& weights, const Matrix& input) const;
  /// Adds to the gradient, and returns the slope in the input.
  Matrix backward(const Vector& weights, const Matrix& input, const Matrix& slope, Vector& gradient) const;

  Index offset, rows, columns;
};

inline Matrix sigmoid(const Matrix& x) { return (1 + (-x.array()).exp()).inverse(); }

}  // namespace spall
