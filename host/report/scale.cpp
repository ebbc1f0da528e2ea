#include "host/report/scale.h"

#include "host/base/text.h"
#include "host/report/markup.h"

namespace spall {

Scale::Scale(const Axis& axis, Values values, size_t most_ticks, bool tight)
    : logarithmic_(axis.logarithmic) {
  if (!axis.categories.empty()) {
    low_ = static_cast<double>(axis.categories.size()) - 0.4;
    high_ = -0.6;
    for (const auto& name : axis.categories)
      ticks_.push_back(
          {static_cast<double>(ticks_.size()), escape(shorten(name, 36)), std::min<size_t>(name.size(), 37)});
    return;
  }
  std::erase_if(values, [&](double value) { return !shows(value) || std::abs(value) > 1e300; });
  if (values.empty()) values = logarithmic_ ? Values{1e-6, 1} : Values{0, 1};
  low_ = *std::min_element(values.begin(), values.end());
  high_ = *std::max_element(values.begin(), values.end());
  logarithmic_ ? make_logarithmic(most_ticks) : make_linear(most_ticks, tight);
}

void Scale::make_linear(size_t most_ticks, bool tight) {
  if (high_ - low_ <= 1e-9 * std::abs(high_) + 1e-290) {
    const double reach = std::abs(high_) < 1e-280 ? 1 : std::abs(high_) / 2;
    low_ -= reach;
    high_ += reach;
  }
  if (!tight && low_ > 0 && low_ < 0.15 * high_) low_ = 0;
  const double rough = (high_ - low_) / static_cast<double>(most_ticks);
  double step = std::pow(10, std::floor(std::log10(rough)));
  step *= rough <= step * 1.001 ? 1 : (rough <= 2.002 * step ? 2 : (rough <= 5.005 * step ? 5 : 10));
  if (!tight) {
    low_ = std::floor(low_ / step + 1e-6) * step;
    high_ = std::ceil(high_ / step - 1e-6) * step;
  }
  for (auto i = std::llround(std::ceil(low_ / step - 1e-6)); static_cast<double>(i) <= high_ / step + 1e-6;
       ++i) {
    const double value = static_cast<double>(i) * step;
    const std::string text = step >= 1e6 ? fmt::format("{:.6g}", value) : fmt::format("{:.10g}", value);
    ticks_.push_back({value, value < 0 ? "−" + text.substr(1) : text, text.size()});
  }
}

void Scale::make_logarithmic(size_t most_ticks) {
  const auto top = static_cast<int>(std::ceil(std::log10(high_) - 1e-9));
  const int bottom = std::clamp(static_cast<int>(std::floor(std::log10(low_) + 1e-9)), top - 12, top - 1);
  low_ = bottom;
  high_ = top;
  const int stride = top - bottom > static_cast<int>(most_ticks) + 1 ? 2 : 1;
  for (int power = bottom; power <= top; ++power) {
    const double decade = std::pow(10, power);
    const bool plain = bottom >= -2 && top <= 4;
    const std::string label = plain || power == 0
                                  ? fmt::format("{:g}", decade)
                                  : fmt::format(R"(10<tspan dy="-5" font-size="9">{}{}</tspan>)",
                                                power < 0 ? "−" : "", std::abs(power));
    ticks_.push_back({decade, (top - power) % stride == 0 ? label : "", 5});
    for (int k = 2; k < 10 && power < top && top - bottom <= 6; ++k) {
      ticks_.push_back(
          {k * decade,
           plain && top - bottom <= 2 && (k == 2 || k == 5) ? fmt::format("{:g}", k * decade) : "", 5});
    }
  }
}

double Scale::share(double value) const {
  const double place = logarithmic_ ? std::log10(std::max(value, 1e-300)) : value;
  return std::clamp((place - low_) / (high_ - low_), -20.0, 20.0);
}

}  // namespace spall
