#include "host/report/design_chart.h"

namespace spall {
namespace {

/// A legend with more entries would crowd out the plot.
constexpr size_t kMostLabelledLines = 36;
/// More lines than the palette has colours take an ordered scale.
constexpr size_t kPaletteColours = 7;

std::vector<Layer> band_layers(const std::vector<BandPoint>& band, const std::string& across) {
  const Values x =
      map_to_vector(band, [&](const BandPoint& at) { return at.values.at(across).get<double>(); });
  return {{Layer::Kind::line, "median of the cases", x, map_to_vector(band, &BandPoint::median)},
          {Layer::Kind::band, "5 % to 95 % of the cases", x, map_to_vector(band, &BandPoint::p05), 0,
           map_to_vector(band, &BandPoint::p95)}};
}

/// A line for each setting of the other keys.
std::vector<Layer> case_layers(const DesignStudy& study, const std::string& across) {
  Names others = study.keys;
  std::erase(others, across);
  std::vector<Layer> lines;
  std::map<std::string, size_t> places;
  for (const DesignCase& one : study.cases) {
    const std::string label = case_label(one.values, others);
    const size_t place = places.try_emplace(label, places.size()).first->second;
    if (place == lines.size())
      lines.push_back(
          {Layer::Kind::line, place < kMostLabelledLines ? label : "", {}, {}, static_cast<int>(place)});
    lines[place].x.push_back(one.values.at(across).get<double>());
    lines[place].y.push_back(one.answer.value);
  }
  return lines;
}

}  // namespace

Chart design_chart(const DesignStudy& study, const Names& varied, const std::vector<BandPoint>& band) {
  SPALL_EXPECT(!varied.empty());
  const auto label = [&](const std::string& key) {
    return key_label(key, study.model_name, study.time_unit);
  };
  const std::string& across = varied.back();
  Chart chart{study.key + " that just meets the target", {label(across)}, {label(study.key)}};
  chart.layers = !band.empty() && varied.size() == 1 ? band_layers(band, across) : case_layers(study, across);
  if (chart.layers.size() > kPaletteColours) chart.ordered_colours = static_cast<int>(chart.layers.size());
  return chart;
}

}  // namespace spall
