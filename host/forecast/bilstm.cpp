// Two bidirectional LSTM layers, with back-propagation through time.
#include "host/forecast/network.h"

namespace spall {
namespace {

using Sequence = std::vector<Matrix>;
using Array = Eigen::ArrayXXd;

/// Through the exponential, which Eigen vectorises for doubles.
Array squash(const Array& x) { return 2 * sigmoid(2 * x.matrix()).array() - 1; }

/// One direction of one layer. Its gates are stacked: input, forget, output, candidate.
struct Lstm {
  struct Step {
    Matrix input;  ///< with the last output below it
    Array gates, cell_before, squashed_cell;
  };

  Lstm(Index& offset, Index inputs, Index units, bool reverse)
      : dense(offset, 4 * units, inputs + units), hidden(units), reversed(reverse) {}

  size_t at(size_t step, size_t steps) const { return reversed ? steps - 1 - step : step; }
  Index first_row() const { return reversed ? hidden : 0; }

  /// Fills its half of the rows of `outputs`.
  std::vector<Step> forward(const Vector& weights, const Sequence& inputs, Sequence& outputs) const {
    std::vector<Step> tape(inputs.size());
    Matrix output = Matrix::Zero(hidden, inputs[0].cols());
    Array cell = output;
    for (size_t s = 0; s < inputs.size(); ++s) {
      Step& step = tape[s];
      step.input.resize(dense.columns, output.cols());
      step.input << inputs[at(s, inputs.size())], output;
      step.gates = dense.forward(weights, step.input);
      step.gates.topRows(3 * hidden) = sigmoid(step.gates.topRows(3 * hidden));
      step.gates.bottomRows(hidden) = squash(step.gates.bottomRows(hidden));
      step.cell_before = cell;
      cell = gate(step, 1) * cell + gate(step, 0) * gate(step, 3);
      step.squashed_cell = squash(cell);
      outputs[at(s, inputs.size())].middleRows(first_row(), hidden) = output =
          gate(step, 2) * step.squashed_cell;
    }
    return tape;
  }

  /// Adds to the gradient and to `input_slopes`.
  void backward(const Vector& weights, const std::vector<Step>& tape, const Sequence& output_slopes,
                Sequence& input_slopes, Vector& gradient) const {
    Array by_output = Array::Zero(hidden, tape[0].gates.cols());
    Array by_cell = by_output;
    Array by_gates(4 * hidden, by_output.cols());
    for (size_t s = tape.size(); s-- > 0;) {
      const Step& step = tape[s];
      by_output += output_slopes[at(s, tape.size())].middleRows(first_row(), hidden).array();
      by_cell += by_output * gate(step, 2) * (1 - step.squashed_cell.square());
      by_gates << by_cell * gate(step, 3), by_cell * step.cell_before, by_output * step.squashed_cell,
          by_cell * gate(step, 0) * (1 - gate(step, 3).square());
      by_gates.topRows(3 * hidden) *= step.gates.topRows(3 * hidden) * (1 - step.gates.topRows(3 * hidden));
      const Matrix by_input = dense.backward(weights, step.input, by_gates, gradient);
      input_slopes[at(s, tape.size())] += by_input.topRows(dense.columns - hidden);
      by_output = by_input.bottomRows(hidden);
      by_cell *= gate(step, 1);
    }
  }

  Eigen::Block<const Array> gate(const Step& step, Index which) const {
    return step.gates.block(which * hidden, 0, hidden, step.gates.cols());
  }

  Dense dense;
  Index hidden;
  bool reversed;
};

class BiLstm final : public Network {
 public:
  BiLstm(Index features, Index steps, Index hidden)
      : features_(features),
        steps_(static_cast<size_t>(steps)),
        hidden_(hidden),
        cells_{{{size_, features, hidden, false},
                {size_, features, hidden, true},
                {size_, 2 * hidden, hidden, false},
                {size_, 2 * hidden, hidden, true}}},
        output_(size_, 1, 2 * hidden) {}

  Vector initial_weights(Random& random) const override {
    Vector weights = Vector::Zero(size_);
    for (const Lstm& cell : cells_) {
      cell.dense.randomise(weights, random);
      cell.dense.in(weights)
          .col(cell.dense.columns)
          .segment(hidden_, hidden_)
          .setOnes();  // remember at first
    }
    return weights;
  }

  Vector run(const Vector& weights, const Matrix& inputs, const Vector* targets,
             Vector* gradient) const override {
    const auto zeros = [&](Index rows) { return Sequence(steps_, Matrix::Zero(rows, inputs.cols())); };
    std::array layers{zeros(features_), zeros(2 * hidden_), zeros(2 * hidden_)};
    for (size_t s = 0; s < steps_; ++s)
      layers[0][s] = inputs.middleRows(static_cast<Index>(s) * features_, features_);
    std::array<std::vector<Lstm::Step>, 4> tapes;
    for (size_t c = 0; c < 4; ++c) tapes[c] = cells_[c].forward(weights, layers[c / 2], layers[c / 2 + 1]);
    // Each direction's last word: the forward one's at the end, the backward one's at the start.
    Matrix summary(2 * hidden_, inputs.cols());
    summary << layers[2].back().topRows(hidden_), layers[2].front().bottomRows(hidden_);
    Vector outputs = output_.forward(weights, summary).transpose();
    if (targets == nullptr) return outputs;

    gradient->setZero(size_);
    const Matrix by_summary =
        output_.backward(weights, summary, (outputs - *targets).transpose() / outputs.size(), *gradient);
    std::array slopes{zeros(features_), zeros(2 * hidden_), zeros(2 * hidden_)};
    slopes[2].back().topRows(hidden_) = by_summary.topRows(hidden_);
    slopes[2].front().bottomRows(hidden_) = by_summary.bottomRows(hidden_);
    for (size_t c = 4; c-- > 0;)
      cells_[c].backward(weights, tapes[c], slopes[c / 2 + 1], slopes[c / 2], *gradient);
    return outputs;
  }

 private:
  Index size_ = 0;
  Index features_;
  size_t steps_;
  Index hidden_;
  std::array<Lstm, 4> cells_;
  Dense output_;
};

}  // namespace

std::unique_ptr<Network> make_bilstm(Index features, Index steps, Index hidden) {
  return std::make_unique<BiLstm>(features, steps, hidden);
}

}  // namespace spall
