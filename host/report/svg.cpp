#include "host/report/svg.h"

#include "host/base/file.h"
#include "host/base/text.h"
#include "host/report/contour.h"
#include "host/report/markup.h"
#include "host/report/scale.h"

namespace spall {
namespace {

using Kind = Layer::Kind;

constexpr double kWidth = 720;
constexpr double kLetter = 6.8;  ///< a generous mean width of a 12-pixel character
constexpr double kLegendRow = 18;

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
constexpr std::array kPalette{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#666666"};

std::string blend(const std::vector<std::array<double, 3>>& stops, double share) {
  const double place = std::clamp(share, 0.0, 0.9999) * static_cast<double>(stops.size() - 1);
  const auto i = static_cast<size_t>(place);
  const auto part = [&](size_t k) {
    return std::lround(std::lerp(stops[i][k], stops[i + 1][k], place - std::floor(place)));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", part(0), part(1), part(2));
}

/// Both scales change steadily in lightness, so they read in grey too.
std::string ordered_colour(double share) {
  return blend({{68, 1, 84}, {59, 82, 139}, {33, 145, 140}, {94, 201, 98}, {200, 190, 30}}, share);
}
std::string field_colour(double share) {
  return blend({{247, 251, 255}, {190, 215, 235}, {107, 174, 214}, {56, 125, 190}}, share);
}

class Drawing {
 public:
  explicit Drawing(Chart chart)
      : chart_(std::move(chart)),
        x_(chart_.x, extent(true), 8, chart_.field.has_value()),
        y_(chart_.y, extent(false), 7, chart_.field.has_value()) {
    size_t letters = 0;
    for (const auto& tick : y_.ticks()) letters = std::max(letters, tick.letters);
    left_ = (chart_.y.label.empty() ? 16 : 36) + kLetter * static_cast<double>(letters);
    height_ = chart_.y.categories.empty() ? 320 : 28 * static_cast<double>(chart_.y.categories.size()) + 8;
    text(left_, 20, "start", escape(shorten(chart_.title, 78)), R"( font-size="14" font-weight="bold")");
    if (chart_.field) draw_field(*chart_.field);
    draw_axes();
    // An inner svg clips what leaves the plot, with a margin for the markers on its edge.
    add(R"(<svg x="{0:.1f}" y="{1:.1f}" width="{2:.1f}" height="{3:.1f}" viewBox="{0:.1f} {1:.1f} {2:.1f} {3:.1f}">)",
        left_ - 4, kTop - 4, width() + 8, height_ + 8);
    for (const Layer& layer : chart_.layers) draw(layer);
    add("</svg>");
    if (!chart_.remark.empty())
      text(left_ + width() / 2, kTop + height_ * 0.3, "middle", escape(shorten(chart_.remark, 90)),
           R"( font-style="italic")");
    draw_legend();
  }

  double height() const { return bottom_; }
  const std::string& markup() const { return markup_; }

 private:
  static constexpr double kTop = 34;

  template <class... Arguments>
  void add(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    markup_ += fmt::format(format, std::forward<Arguments>(arguments)...) + "\n";
  }
  void text(double x, double y, const char* anchor, const std::string& content,
            const std::string& more = "") {
    add(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}"{}>{}</text>)", x, y, anchor, more, content);
  }
  static std::string box(double x0, double y0, double x1, double y1, const std::string& style) {
    return fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" {}/>)", std::min(x0, x1),
                       std::min(y0, y1), std::abs(x1 - x0), std::abs(y1 - y0), style);
  }

  double width() const { return kWidth - 26 - left_; }
  double px(double x) const { return left_ + x_.share(x) * width(); }
  double py(double y) const { return kTop + (1 - y_.share(y)) * height_; }

  Values extent(bool across) const {
    Values values;
    const auto take = [&](const Values& more) { values.insert(values.end(), more.begin(), more.end()); };
    if (chart_.field) return across ? chart_.field->x : chart_.field->y;
    for (const Layer& layer : chart_.layers) {
      const bool is_band = layer.kind == Kind::band;
      // On a log axis, a band's lower edge would drag the range far down.
      if (across || !is_band || !chart_.y.logarithmic) take(across ? layer.x : layer.y);
      if (across != is_band) take(layer.other);
      if (layer.kind == Kind::bars && !across) values.push_back(0);
    }
    const Axis& axis = across ? chart_.x : chart_.y;
    std::erase_if(values, [&](double value) { return value < axis.floor; });
    take(axis.also);
    return values;
  }

  std::string style_of(const Layer& layer) const {
    const std::string colour = layer_colour(chart_, layer);
    const auto stroke = [&](double width, const char* more) {
      return fmt::format(R"(fill="none" stroke="{}" stroke-width="{}" stroke-linejoin="round"{})", colour,
                         width, more);
    };
    switch (layer.kind) {
      case Kind::line: return stroke(1.8, R"( stroke-linecap="round")");
      case Kind::dashed: return stroke(1.6, R"( stroke-dasharray="7 4")");
      case Kind::level: return stroke(1.3, R"( stroke-dasharray="2 3")");
      case Kind::thin: return stroke(0.8, R"( opacity="0.5")");
      case Kind::band: return fmt::format(R"(fill="{}" opacity="0.22")", colour);
      case Kind::bars:
        return fmt::format(R"(fill="{}" fill-opacity="0.5" stroke="#fff" stroke-width="0.6")", colour);
      default: return fmt::format(R"(fill="{}")", colour);
    }
  }

  void draw_axes() {
    const auto rule = [&](double x0, double y0, double x1, double y1, bool major) {
      add(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="#000" stroke-opacity="{}"/>)", x0, y0, x1, y1,
          major ? 0.13 : 0.045);
    };
    for (const auto& tick : x_.ticks()) {
      rule(px(tick.value), kTop, px(tick.value), kTop + height_, !tick.markup.empty());
      if (!tick.markup.empty()) text(px(tick.value), kTop + height_ + 19, "middle", tick.markup);
    }
    for (const auto& tick : y_.ticks()) {
      if (chart_.y.categories.empty())
        rule(left_, py(tick.value), left_ + width(), py(tick.value), !tick.markup.empty());
      if (!tick.markup.empty()) text(left_ - 7, py(tick.value) + 4, "end", tick.markup);
    }
    add("{}", box(left_, kTop, left_ + width(), kTop + height_, R"(fill="none" stroke="#555")"));
    text(left_ + width() / 2, kTop + height_ + 39, "middle", escape(shorten(chart_.x.label, 80)),
         R"( font-size="13")");
    if (!chart_.y.label.empty())
      text(-(kTop + height_ / 2), 17, "middle", escape(shorten(chart_.y.label, 52)),
           R"x( font-size="13" transform="rotate(-90)")x");
  }

  void draw_field(const Field& field) {
    const auto edge = [](const Values& at, size_t i) {
      return i == 0 ? at[0] : (i == at.size() ? at.back() : (at[i - 1] + at[i]) / 2);
    };
    const auto shade = [&](size_t band) {
      return fmt::format(R"(fill="{}" shape-rendering="crispEdges")", class_colour(field, band));
    };
    for (size_t k = 0; k < field.values.size(); ++k) {
      const size_t i = k % field.x.size();
      const size_t j = k / field.x.size();
      const auto band =
          static_cast<size_t>(std::upper_bound(field.classes.begin(), field.classes.end(), field.values[k]) -
                              field.classes.begin());
      if (!std::isnan(field.values[k]))
        add("{}", box(px(edge(field.x, i)), py(edge(field.y, j)), px(edge(field.x, i + 1)),
                      py(edge(field.y, j + 1)), shade(band)));
    }
    for (size_t band = 0; band <= field.classes.size(); ++band) {
      legend_.push_back({Kind::ranges,
                         band == 0 ? fmt::format("Pf below {:g}", field.classes[0])
                                   : fmt::format("from {:g}", field.classes[band - 1]),
                         shade(band) + R"( stroke="#999")"});
    }
    chart_.layers.insert(chart_.layers.begin(), labelled_contour(field));
  }

  void draw_line(const Layer& layer, const std::string& style) {
    const auto shown = [&](size_t i) {
      return i < layer.x.size() && x_.shows(layer.x[i]) && y_.shows(layer.y[i]);
    };
    std::string path;
    const size_t stride = chart_.field ? 1 : layer.x.size() / 700 + 1;
    for (size_t i = 0; i < layer.x.size(); ++i) {
      const bool starts = !shown(i - 1);
      if (!shown(i) || (!starts && shown(i + 1) && i % stride != 0)) continue;
      path += fmt::format("{}{:.1f} {:.1f}", starts ? 'M' : 'L', px(layer.x[i]), py(layer.y[i]));
      if (starts && !shown(i + 1))
        add(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{}" {}/>)", px(layer.x[i]), py(layer.y[i]),
            layer.kind == Kind::dashed ? 4 : 2.2, style);
    }
    if (!path.empty()) add(R"(<path d="{}" {}/>)", path, style);
  }

  void draw_band(const Layer& layer, const std::string& style) {
    Names corners;
    Names back;
    for (size_t i = 0; i < layer.x.size(); ++i) {
      if (!y_.shows(layer.other[i]) || std::isnan(layer.y[i]) ||
          (i % (layer.x.size() / 700 + 1) != 0 && i + 1 < layer.x.size()))
        continue;
      for (const double offset : layer.x.size() == 1 ? Values{-5, 5} : Values{0}) {
        corners.push_back(fmt::format("{:.1f},{:.1f}", px(layer.x[i]) + offset, py(layer.other[i])));
        back.push_back(
            fmt::format("{:.1f},{:.1f}", px(layer.x[i]) + offset, std::min(py(layer.y[i]), kTop + height_)));
      }
    }
    corners.insert(corners.end(), back.rbegin(), back.rend());
    if (!corners.empty()) add(R"(<polygon points="{}" {}/>)", join(corners, " "), style);
  }

  void draw(const Layer& layer) {
    const std::string style = style_of(layer);
    if (!layer.label.empty()) legend_.push_back({layer.kind, shorten(layer.label, 90), style});
    if (layer.kind == Kind::level)
      return add(R"(<path d="M{:.1f} {:.1f}h{:.1f}" {}/>)", left_, py(layer.y[0]), width(), style);
    if (layer.kind == Kind::band) return draw_band(layer, style);
    if (layer.kind == Kind::line || layer.kind == Kind::dashed || layer.kind == Kind::thin)
      return draw_line(layer, style);
    for (size_t i = 0; i < layer.x.size(); ++i) {
      if (!x_.shows(layer.x[i]) || !y_.shows(layer.y[i]) ||
          (layer.kind != Kind::points && !x_.shows(layer.other[i])))
        continue;
      if (layer.kind == Kind::points)
        add(R"(<circle cx="{:.1f}" cy="{:.1f}" r="2.4" {}/>)", px(layer.x[i]), py(layer.y[i]), style);
      if (layer.kind == Kind::bars)
        add("{}", box(px(layer.x[i]), py(0), px(layer.other[i]), py(layer.y[i]), style));
      if (layer.kind == Kind::ranges)
        add("{}", box(px(layer.x[i]), py(layer.y[i]) - 9, px(layer.other[i]), py(layer.y[i]) + 9, style));
    }
  }

  /// Below the plot, where it can hide nothing. Many entries line up in columns.
  void draw_legend() {
    const auto size_of = [](const Entry& entry) {
      return 44 + 0.92 * kLetter * static_cast<double>(entry.label.size());
    };
    double widest = 0;
    double total = 0;
    for (const Entry& entry : legend_) {
      widest = std::max(widest, size_of(entry));
      total += size_of(entry);
    }
    const double start = std::min(left_, 60.0);
    double x = start;
    bottom_ = kTop + height_ + (legend_.empty() ? 44 : 62);
    for (const Entry& entry : legend_) {
      const double size = total > kWidth - start ? widest : size_of(entry);
      if (x > start && x + size > kWidth) std::tie(x, bottom_) = std::pair(start, bottom_ + kLegendRow);
      if (entry.kind == Kind::points) {
        add(R"(<circle cx="{:.1f}" cy="{:.1f}" r="3" {}/>)", x + 11, bottom_ - 4, entry.style);
      } else if (entry.kind == Kind::band || entry.kind == Kind::bars || entry.kind == Kind::ranges) {
        add("{}", box(x, bottom_ - 10, x + 22, bottom_ + 1, entry.style));
      } else {
        add(R"(<path d="M{:.1f} {:.1f}h22" {}/>)", x, bottom_ - 4, entry.style);
      }
      text(x + 28, bottom_, "start", escape(entry.label));
      x += size;
    }
    bottom_ += 10;
  }

  struct Entry {
    Kind kind;
    std::string label, style;
  };

  Chart chart_;
  Scale x_, y_;
  double left_ = 0, height_ = 0, bottom_ = 0;
  std::vector<Entry> legend_;
  std::string markup_;
};

std::string svg_element(const std::vector<Chart>& charts, std::string_view attributes) {
  std::string body;
  double height = 0;
  for (const Chart& chart : charts) {
    const Drawing drawing(chart);
    body += fmt::format("<g transform=\"translate(0 {:.0f})\">\n{}</g>\n", height, drawing.markup());
    height += drawing.height();
  }
  return fmt::format(
      R"(<svg{0} width="{1}" height="{2:.0f}" viewBox="0 0 {1} {2:.0f}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1a1a1a">
<title>{3}</title>
<rect width="100%" height="100%" fill="#fff"/>
{4}</svg>
)",
      attributes, kWidth, height, escape(charts.at(0).title), body);
}

}  // namespace

std::string layer_colour(const Chart& chart, const Layer& layer) {
  if (layer.colour < 0) return "#111";
  if (chart.ordered_colours > 1) return ordered_colour(layer.colour / (chart.ordered_colours - 1.0));
  return kPalette[static_cast<size_t>(layer.colour) % kPalette.size()];
}

std::string class_colour(const Field& field, size_t place) {
  return field_colour(static_cast<double>(place) / static_cast<double>(field.classes.size()));
}

std::string html_figure(const Chart& chart) { return "<figure>" + svg_element({chart}, "") + "</figure>\n"; }

std::string svg_file(const std::vector<Chart>& charts) {
  return svg_element(charts, R"( xmlns="http://www.w3.org/2000/svg")");
}

bool wants_svg(const Path& path) {
  const std::string ending = lowercase(path.extension().string());
  if (ending != ".svg" && ending != ".html" && ending != ".htm")
    refuse("{}: the name must end in .html or .svg", path.string());
  return ending == ".svg";
}

std::unique_ptr<OutputFile> claim_picture(OutputGuard& guard, const Path& path) {
  if (path.empty()) return nullptr;
  wants_svg(path);
  // Every release has set its charts and pages in these letters and this ink.
  const auto is_own = [](const Path& file) {
    const std::string start = file_start(file);
    return start.find(R"(Helvetica, Arial, sans-serif" font-size="12" fill="#1a1a1a")") !=
               std::string::npos ||
           start.find("Helvetica, Arial, sans-serif; color: #1a1a1a") != std::string::npos;
  };
  return guard.claim(path, {"a chart or a report of spall's", is_own});
}

void write_charts(OutputFile& file, const std::string& title, const std::vector<Chart>& charts) {
  file.write(wants_svg(file.path()) ? svg_file(charts)
                                    : html_page(title, join(map_to_vector(charts, html_figure), "")));
}

}  // namespace spall
