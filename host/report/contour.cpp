#include "host/report/contour.h"

namespace spall {

Layer contour_line(const Field& field, double level) {
  Layer line{Layer::Kind::line, "", {}, {}, -1};
  const auto height = [&](size_t i, size_t j) {
    return std::log(std::max(field.values[j * field.x.size() + i] / level, 1e-6));
  };
  for (size_t j = 0; j + 1 < field.y.size(); ++j) {
    for (size_t i = 0; i + 1 < field.x.size(); ++i) {
      const std::array<std::pair<size_t, size_t>, 5> corners{
          {{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}, {i, j}}};
      for (size_t side = 0, crossed = 0; side < 4; ++side) {
        const auto [i0, j0] = corners[side];
        const auto [i1, j1] = corners[side + 1];
        if ((height(i0, j0) < 0) == (height(i1, j1) < 0)) continue;
        const double share = height(i0, j0) / (height(i0, j0) - height(i1, j1));
        line.x.push_back(std::lerp(field.x[i0], field.x[i1], share));
        line.y.push_back(std::lerp(field.y[j0], field.y[j1], share));
        if (++crossed % 2 != 0) continue;
        line.x.push_back(kUndefined);
        line.y.push_back(kUndefined);
      }
    }
  }
  return line;
}

Layer labelled_contour(const Field& field) {
  Layer line = contour_line(field, field.contour);
  line.label = fmt::format("Pf = {:.3g}{}", field.contour, line.x.empty() ? " (not crossed)" : "");
  return line;
}

}  // namespace spall
