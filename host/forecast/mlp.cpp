// The dense layer, and the small back-propagation network made of three.
#include "host/forecast/network.h"

namespace spall {

void Dense::randomise(Vector& weights, Random& random) const {
  const double reach = std::sqrt(6 / static_cast<double>(rows + columns));
  for (Index i = 0; i < rows * columns; ++i)
    weights[offset + i] = reach * (static_cast<double>(random() >> 11) * 0x1p-52 - 1);
}

Matrix Dense::forward(const Vector& weights, const Matrix& input) const {
  Matrix output = in(weights).leftCols(columns) * input;
  output.colwise() += in(weights).col(columns);
  return output;
}

Matrix Dense::backward(const Vector& weights, const Matrix& input, const Matrix& slope,
                       Vector& gradient) const {
  in(gradient).leftCols(columns).noalias() += slope * input.transpose();
  in(gradient).col(columns) += slope.rowwise().sum();
  return in(weights).leftCols(columns).transpose() * slope;
}

namespace {

class Mlp final : public Network {
 public:
  Mlp(Index inputs, Index hidden)
      : first_(size_, hidden, inputs), second_(size_, 3, hidden), output_(size_, 1, 3) {}

  Vector initial_weights(Random& random) const override {
    Vector weights = Vector::Zero(size_);
    first_.randomise(weights, random);
    second_.randomise(weights, random);
    return weights;
  }

  Vector run(const Vector& weights, const Matrix& inputs, const Vector* targets,
             Vector* gradient) const override {
    const Matrix hidden = sigmoid(first_.forward(weights, inputs));
    const Matrix linear = second_.forward(weights, hidden);
    Vector outputs = output_.forward(weights, linear).transpose();
    if (targets == nullptr) return outputs;
    gradient->setZero(size_);
    Matrix slope =
        output_.backward(weights, linear, (outputs - *targets).transpose() / outputs.size(), *gradient);
    slope = second_.backward(weights, hidden, slope, *gradient);
    first_.backward(weights, inputs, slope.array() * hidden.array() * (1 - hidden.array()), *gradient);
    return outputs;
  }

 private:
  Index size_ = 0;
  Dense first_, second_, output_;
};

}  // namespace

std::unique_ptr<Network> make_mlp(Index inputs, Index hidden) {
  return std::make_unique<Mlp>(inputs, hidden);
}

}  // namespace spall
