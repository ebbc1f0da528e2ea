#include "host/table/calendar.h"

#include <chrono>

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/table/dates.h"

namespace spall {
namespace {

constexpr int kCentury = 100;

class Calendar {
 public:
  Calendar(const std::vector<DateCell>& cells, const std::string& file, const std::string& order)
      : cells_(cells), file_(file), order_(order) {
    dates_.reserve(cells.size());
    for (const DateCell& cell : cells) {
      std::optional<DateParts>& date = dates_.emplace_back(read_date(cell.text));
      if (!date) date = read_packed_date(cell.text);
      if (!date && !cell.text.empty()) refuse_date(cell);
    }
  }

  Values days() {
    if (order_ == "ymd" || (order_.empty() && year_leads())) {
      for (auto& date : dates_) {
        if (date && date->year_may_lead) date = date->with_year_first();
      }
    }
    const bool short_years = add_centuries();
    const bool by_month = month_leads();
    Values days = map_to_vector(
        dates_, [&](const auto& date) { return date ? day_number(*date, by_month).value() : kUndefined; });
    if (short_years) {
      Values known = days;
      std::erase_if(known, [](double day) { return std::isnan(day); });
      const auto [first, last] = std::minmax_element(known.begin(), known.end());
      note("{}: the years have two digits, and the dates are read as {} to {}", file_, date_text(*first),
           date_text(*last));
    }
    return days;
  }

 private:
  [[noreturn]] void refuse_date(const DateCell& cell) const {
    refuse("{}:{}: '{}' is not a date; write it as 2024-03-31", file_, cell.line, excerpt(cell.text));
  }

  /// For dates such as 08/06/15. The year is last as a rule, so it takes some sign of the contrary to ask.
  bool year_leads() const {
    const DateCell* example = nullptr;
    bool can_trail = true;
    std::set<int> last_numbers;
    std::array<size_t, 2> steps_back{};  // with the year last, and with it first
    const DateParts* before = nullptr;
    for (size_t i = 0; i < dates_.size(); ++i) {
      const std::optional<DateParts>& date = dates_[i];
      if (!date || !date->short_year || date->month_first) continue;
      if (!date->year_may_lead || !day_number(date->with_year_first(), true)) return false;
      if (example == nullptr) example = &cells_[i];
      can_trail = can_trail && (day_number(*date, true) || day_number(*date, false));
      last_numbers.insert(date->year);
      if (before != nullptr) {
        steps_back[0] += date->year < before->year ? 1 : 0;
        steps_back[1] += date->first < before->first ? 1 : 0;
      }
      before = &*date;
    }
    if (example == nullptr) return false;
    if (!can_trail) return true;
    const bool has_dashes = example->text.substr(0, 3).ends_with('-');
    const bool is_doubtful =
        has_dashes || last_numbers.size() == 1 || (steps_back[1] < steps_back[0] && !first_is_constant());
    if (!is_doubtful) return false;
    refuse(
        "{}:{}: the date '{}' is ambiguous: the year may come first or last; give `date_order=dmy`, mdy or "
        "ymd",
        file_, example->line, excerpt(example->text));
  }

  bool first_is_constant() const {
    std::set<int> numbers;
    for (const auto& date : dates_) {
      if (date) numbers.insert(date->first);
    }
    return numbers.size() == 1;
  }

  /// The first year of the hundred that holds the short years: the one in which they lie closest together.
  int first_year(const std::set<int>& years, const DateCell& example) const {
    constexpr int kLatestYear = 2049;
    int start = *years.begin();
    int widest = start + kCentury - *years.rbegin();
    int second_widest = 0;
    for (auto year = std::next(years.begin()); year != years.end(); ++year) {
      const int gap = *year - *std::prev(year);
      second_widest = std::max(second_widest, std::min(gap, widest));
      if (gap > widest) std::tie(widest, start) = std::pair(gap, *year);
    }
    if (2 * widest < 3 * second_widest) {
      refuse(
          "{}:{}: the century of '{}' is ambiguous, as the years spread over most of one; write them with "
          "four digits",
          file_, example.line, excerpt(example.text));
    }
    const int span = kCentury - widest;
    return start + (2000 + start + span <= kLatestYear ? 2000 : 1900);
  }

  /// Returns whether any year needed one.
  bool add_centuries() {
    std::set<int> short_years;
    std::optional<int> long_year;
    size_t example = 0;
    for (size_t i = 0; i < dates_.size(); ++i) {
      const std::optional<DateParts>& date = dates_[i];
      if (date && !date->short_year) long_year = date->year;
      if (!date || !date->short_year) continue;
      if (short_years.empty()) example = i;
      short_years.insert(date->year);
    }
    if (short_years.empty()) return false;

    const int first = long_year ? *long_year - kCentury / 2 : first_year(short_years, cells_[example]);
    for (auto& date : dates_) {
      if (date && date->short_year)
        date->year = first + (date->year - first % kCentury + kCentury) % kCentury;
    }
    return true;
  }

  bool month_leads() const {
    const DateCell* day_first = nullptr;
    const DateCell* month_first = nullptr;
    const DateCell* either = nullptr;
    for (size_t i = 0; i < dates_.size(); ++i) {
      const std::optional<DateParts>& date = dates_[i];
      if (!date) continue;
      if (!day_number(*date, true) && !day_number(*date, false)) refuse_date(cells_[i]);
      if (date->month_first || date->first == date->second) continue;
      const DateCell*& kind =
          !day_number(*date, true) ? day_first : (!day_number(*date, false) ? month_first : either);
      if (kind == nullptr) kind = &cells_[i];
    }

    const bool is_given = order_ == "dmy" || order_ == "mdy";
    if (!is_given && either != nullptr && day_first == nullptr && month_first == nullptr) {
      refuse(
          "{}:{}: the date '{}' is ambiguous: the day or the month may come first; give `date_order=dmy` or "
          "mdy",
          file_, either->line, excerpt(either->text));
    }
    const bool by_month = is_given ? order_ == "mdy" : day_first == nullptr;
    if (const DateCell* odd = by_month ? day_first : month_first) {
      refuse("{}:{}: the date '{}' does not have the {} first, unlike the rest", file_, odd->line,
             excerpt(odd->text), by_month ? "month" : "day");
    }
    return by_month;
  }

  const std::vector<DateCell>& cells_;
  const std::string& file_;
  const std::string& order_;
  std::vector<std::optional<DateParts>> dates_;
};

}  // namespace

Values day_numbers(const std::vector<DateCell>& cells, const std::string& file, const std::string& order) {
  return Calendar(cells, file, order).days();
}

std::string date_text(double day_number) {
  const std::chrono::year_month_day date{
      std::chrono::sys_days{std::chrono::days{std::lround(std::floor(day_number))}}};
  return fmt::format("{:04}-{:02}-{:02}", int{date.year()}, unsigned{date.month()}, unsigned{date.day()});
}

}  // namespace spall
