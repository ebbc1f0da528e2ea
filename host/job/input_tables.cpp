#include "host/job/input_tables.h"

namespace spall {

InputTables::InputTables(const RandomInputs& inputs) : inputs_(inputs), constants_(inputs.values({})) {
  for (const Input input : inputs.random()) {
    const Distribution& law = inputs[input];
    auto& spline = splines_.emplace_back();
    using enum Distribution::Family;
    if (law.family() == gamma || law.family() == beta || law.family() == student) {
      spline.emplace([&](double z) { return law.from_score(z); }, 640);
    }
  }
}

Values InputTables::operator()(std::span<const double> independent) const {
  Values values = constants_;
  for (size_t row = 0; row < splines_.size(); ++row) {
    const Input input = inputs_.random()[row];
    const double score = inputs_.score(row, independent);
    const auto& spline = splines_[row];
    values[input.index] = spline ? (*spline)(score) : inputs_[input].from_score(score);
  }
  return values;
}

}  // namespace spall
