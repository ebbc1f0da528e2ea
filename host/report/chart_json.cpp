#include "host/report/chart_json.h"

#include "host/report/contour.h"
#include "host/report/svg.h"

namespace spall {
namespace {

Json axis_json(const Axis& axis) {
  return {{"label", axis.label},
          {"logarithmic", axis.logarithmic},
          {"categories", axis.categories},
          {"covers", axis.also},
          {"floor", axis.floor}};
}

Json layer_json(const Chart& chart, const Layer& layer) {
  static const Names kinds{"line", "dashed", "thin", "points", "band", "bars", "ranges", "level"};
  return {{"kind", kinds[static_cast<size_t>(layer.kind)]},
          {"label", layer.label},
          {"colour", layer_colour(chart, layer)},
          {"x", layer.x},
          {"y", layer.y},
          {"other", layer.other}};
}

Json field_json(const Field& field) {
  Names colours;
  for (size_t place = 0; place <= field.classes.size(); ++place)
    colours.push_back(class_colour(field, place));
  return {{"x", field.x},
          {"y", field.y},
          {"values", field.values},
          {"limits", field.classes},
          {"colours", colours}};
}

}  // namespace

Json chart_json(const Chart& chart) {
  Json layers = Json::array();
  if (chart.field) layers.push_back(layer_json(chart, labelled_contour(*chart.field)));
  for (const Layer& layer : chart.layers) layers.push_back(layer_json(chart, layer));
  return {{"title", chart.title},
          {"x", axis_json(chart.x)},
          {"y", axis_json(chart.y)},
          {"layers", layers},
          {"field", chart.field ? field_json(*chart.field) : Json()},
          {"remark", chart.remark}};
}

}  // namespace spall
