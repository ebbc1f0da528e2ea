#include "host/fit/chloride/core_layout.h"

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/base/units.h"
#include "host/table/dates.h"
#include "host/table/layout.h"
#include "host/table/measurements.h"
#include "host/table/patterns.h"
#include "host/table/values.h"
#include "host/table/wide.h"

namespace spall {
namespace {

const Names kAgeNames{"age", "exposure", "time", "years"};
const Names kChlorideNames{"chloride", "chlorides", "cl"};

class CoreLayoutFinder {
  using Kind = Arrangement::Kind;

 public:
  CoreLayoutFinder(Roles& roles, const CoreOptions& options)
      : roles_(roles), table_(roles.table()), options_(options) {}

  CoreLayout find() {
    for (const std::string& name : options_.unit) roles_.take_named("unit", name);
    roles_.take_named("depth", options_.depth);
    std::optional<size_t> content = roles_.take_named("value", options_.value);
    if (options_.layout == "rows" ||
        (options_.layout.empty() && options_.depth.empty() && !content && has_depths_across()))
      return by_rows();

    CoreLayout layout;
    const Columns depths = with_lower_end(find_depths());
    if (!content && options_.layout != "columns") content = find_content();
    if (!content && options_.layout != "columns") refuse_if_ages_across();
    if (depths.size() == 1) warn_if_end_of_slice(depths[0]);
    layout.ages = read_ages();
    layout.depths_mm = read_depths(depths);
    layout.units = find_units(roles_, {layout.depths_mm, "depth", "core", {"core"}});
    layout.values = content ? Columns{*content} : unnamed_contents(layout.depths_mm);
    if (layout.values.size() > 1) layout.kind = Kind::column_per_unit;
    return layout;
  }

 private:
  [[noreturn]] void give_up() const {
    refuse(
        "{}: cannot tell the depth and the chloride content among {}; name them with `depth` and `value`, or "
        "give `layout` long, columns or rows",
        table_.file(), table_.column_list());
  }

  std::optional<Extent> extent_in(std::string_view text) const { return read_extent(text, table_.decimal()); }

  void refuse_if_ages_across() const {
    Columns aged = roles_.free_numbers();
    std::erase_if(aged, [&](size_t c) {
      const size_t digit = table_.header(c).find_first_of("0123456789");
      const auto age =
          digit == std::string::npos ? std::nullopt : extent_in(without_unit(table_.header(c).substr(digit)));
      return !age || age->unit.size() < 2 || !years_in(age->unit);
    });
    if (aged.size() < 2) return;
    refuse(
        "{}: {} and {} are named as ages, and cores in columns share one; fit each with `value` and its "
        "`age`, or stack them with a column of ages",
        table_.file(), table_.quoted(aged[0]), table_.quoted(aged[1]));
  }

  void warn_if_end_of_slice(size_t depths) const {
    if (!has_word(table_.header(depths), {"top", "bottom", "start", "end"}) ||
        has_word(table_.header(depths), {"from", "below"}))
      return;
    warn("{}: {} names one end of each slice, and is fitted as its middle; add a column with the other end",
         table_.file(), table_.quoted(depths));
  }

  /// One column, or the two ends of each slice.
  Columns find_depths() {
    if (!roles_.of("depth").empty()) return roles_.of("depth");
    const auto named = [&](const Names& words) {
      Columns columns = roles_.free_numbers();
      std::erase_if(columns, [&](size_t c) { return !has_word(table_.header(c), words); });
      return columns;
    };
    const auto is_middle = [&](size_t c) {
      return words_of(table_.header(c)).size() == 1 ||
             has_word(table_.header(c), {"mid", "middle", "mean", "average", "centre", "center"});
    };
    if (const auto middle = roles_.find("depth", "", {"depth", "midpoint"}, is_middle)) return {*middle};
    const Columns tops = named({"from", "top", "start", "upper", "min"});
    const Columns bottoms = named({"to", "bottom", "end", "lower", "max"});
    if (tops.size() == 1 && bottoms.size() == 1)
      return {roles_.take("depth", tops[0]), roles_.take("depth", bottoms[0])};

    const auto is_no_cover = [&](size_t c) {
      return !has_word(table_.header(c), {"cover", "bar", "rebar", "carbonation", "water"});
    };
    std::optional<size_t> depth = roles_.find("depth", "", {"depth"}, is_no_cover);
    if (!depth) depth = roles_.find("depth", "", {"x"});
    if (!depth && !table_.has_header() && (table_.columns() == 2 || options_.layout == "columns") &&
        roles_.is_free(0))
      depth = roles_.take("depth", 0);
    if (!depth) give_up();
    return {*depth};
  }

  /// The next column holds the lower ends, whatever its name, if most are where the next slice starts.
  Columns with_lower_end(Columns depths) {
    const size_t next = depths[0] + 1;
    if (depths.size() > 1 || next == table_.columns() || !roles_.is_free(next)) return depths;
    const Values tops = first_numbers(table_, depths[0]);
    const Values ends = first_numbers(table_, next);
    size_t joined = 0;
    for (size_t row = 0; row < tops.size(); ++row) {
      if (!(ends[row] > tops[row])) return depths;
      joined += row + 1 < tops.size() && ends[row] == tops[row + 1] ? 1 : 0;
    }
    if (2 * joined >= tops.size() || has_word(table_.header(next), {"to", "bottom"}))
      depths.push_back(roles_.take("depth", next));
    return depths;
  }

  std::optional<size_t> find_content() {
    const auto is_measured = [&](size_t c) {
      return !names_a_limit(table_.header(c)) &&
             (!names_a_summary(table_.header(c)) || has_word(table_.header(c), {"total"}));
    };
    const auto is_chloride = [&](size_t c) {
      return is_measured(c) && !has_word(table_.header(c), kQuantityNames);
    };
    if (const auto named = roles_.find("value", "", kChlorideNames, is_measured)) return named;
    return roles_.find("value", "", {"content", "concentration", "value"}, is_chloride);
  }

  /// All that is left, if nothing speaks against it.
  Columns unnamed_contents(const Values& depths) {
    const Columns units = roles_.of("unit");
    const bool names_cores = std::any_of(units.begin(), units.end(),
                                         [&](size_t c) { return has_word(table_.header(c), kUnitNames); });
    const Columns left = roles_.free_numbers();
    const auto is_other_measure = [&](size_t c) {
      return has_word(table_.header(c), kQuantityNames) && !has_word(table_.header(c), kChlorideNames);
    };
    const bool insists = options_.layout == "columns";
    if (left.empty() || (!insists && std::all_of(left.begin(), left.end(), is_other_measure))) give_up();
    if (left.size() > 1 && (options_.layout == "long" || (names_cores && !insists))) give_up();
    return take_unit_columns(roles_, depths, "core", insists);
  }

  Values read_ages() {
    const auto is_numeric = [&](size_t c) { return table_.is_numeric(c); };
    if (const auto years = parse_number(options_.age)) {
      if (!(*years > 0)) refuse("`age`: must be more than 0, got {}", *years);
      set_aside_ages(*years);
      return Values(table_.rows(), *years);
    }
    const auto column = roles_.find("age", options_.age, kAgeNames, is_numeric);
    if (!column)
      refuse("{}: needs the age of the cores: give `age` a column or a number of years", table_.file());
    const std::string unit = table_.unit(*column);
    const bool is_time =
        years_in(unit) && (unit.size() > 1 || unit == "d" || !table_.stated_unit(*column).empty());
    if (!is_time) roles_.set_unit("age", "years");
    if (has_calendar_years(table_, *column) && (!is_time || years_in(unit) == 1)) {
      refuse("{}: {} holds calendar years, not ages; give `age` a column of ages or a number of years",
             table_.place(0), table_.quoted(*column));
    }
    return map_to_vector(read_settings(table_, *column),
                         [years = is_time ? years_in(unit).value() : 1](double age) { return age * years; });
  }

  void set_aside_ages(double given) {
    for (const size_t c : roles_.free_numbers()) {
      if (!has_word(table_.header(c), {"age"})) continue;
      roles_.set_aside(c);
      const double years = years_in(table_.unit(c)).value_or(1);
      const Values ages = first_numbers(table_, c);
      if (std::any_of(ages.begin(), ages.end(),
                      [&](double age) { return std::abs(age * years / given - 1) > 0.01; })) {
        warn("{}: {} ({}) is not used, since `age` gives every core {:g} years", table_.file(),
             table_.quoted(c), some_labels(table_, c), given);
      }
    }
  }

  /// The option comes first, then the cell's own unit, then that of `column`.
  double millimetres_per_unit(const std::string& in_cell, size_t column) {
    std::string unit = options_.depth_unit.empty() ? in_cell : lowercase(options_.depth_unit);
    if (unit.empty()) unit = table_.unit(column);
    if (!millimetres_in(unit) && options_.depth_unit.empty() && has_word(table_.caption(column), {"depth"}))
      unit = unit_in(table_.caption(column));
    const std::optional<double> size = millimetres_in(unit);
    if (!size)
      refuse("{}: cannot tell the unit of the depths in {}; give `depth_unit=mm`, cm, m or in", table_.file(),
             table_.quoted(column));
    depth_units_.insert(unit);
    return *size;
  }

  std::string depth_description(bool has_ranges) const {
    return join({depth_units_.begin(), depth_units_.end()}) +
           (has_ranges ? ", at the middle of each slice" : "");
  }

  Values read_depths(const Columns& columns) {
    Values depths(table_.rows());
    bool has_ranges = columns.size() > 1;
    for (const size_t c : columns) {
      if (table_.has_dates(c)) refuse_date(0, c);
      const size_t with_unit =
          millimetres_in(table_.unit(c)) ? c : (c == columns[0] ? columns.back() : columns[0]);
      const double per_unit = extent_in(table_.cell(0, c)).value_or(Extent{}).unit.empty()
                                  ? millimetres_per_unit("", with_unit)
                                  : kUndefined;
      for (size_t row = 0; row < table_.rows(); ++row) {
        const std::string_view text = table_.cell(row, c);
        const std::optional<Extent> extent =
            is_number(text) || table_.is_missing(text) ? std::nullopt : extent_in(text);
        if (!extent && !is_number(text) && (read_date(text) || read_date(std::string(text) + "-00")))
          refuse_date(row, c);
        const std::string own_unit = extent ? extent->unit : "";
        const double size =
            own_unit.empty() && !std::isnan(per_unit) ? per_unit : millimetres_per_unit(own_unit, with_unit);
        depths[row] +=
            (extent ? extent->middle() : table_.number(row, c)) * size / static_cast<double>(columns.size());
        has_ranges = has_ranges || (extent && extent->to > extent->from);
      }
    }
    roles_.set_unit("depth", depth_description(has_ranges));
    return depths;
  }

  [[noreturn]] void refuse_date(size_t row, size_t column) const {
    refuse(
        "{}: '{}' in {} is a date, which a spreadsheet makes of a range such as 5-10; type the depths again, "
        "as text or as the middle of each slice",
        table_.place(row), excerpt(table_.cell(row, column)), table_.quoted(column));
  }

  /// R puts an X before a number. It writes 0-5 as X0.5 too, so that takes the user's word for the layout.
  std::optional<Extent> depth_in_name(size_t column) const {
    const std::string_view name = without_unit(table_.header(column));
    return extent_in(name.substr(options_.layout == "rows" && name.starts_with('X') ? 1 : 0));
  }

  Columns columns_of_depths() const {
    Columns columns = roles_.free();
    std::erase_if(columns, [&](size_t c) { return !depth_in_name(c); });
    return columns;
  }

  /// Cores may be numbered too, as in "depth, 1, 2, 3".
  bool has_depths_across() const {
    const Columns free = roles_.free();
    const auto holds_depths = [&](size_t c) {
      return has_word(table_.header(c), {"depth", "x", "from", "top"}) && extent_in(table_.cell(0, c));
    };
    return columns_of_depths().size() >= 3 && std::none_of(free.begin(), free.end(), holds_depths);
  }

  CoreLayout by_rows() {
    CoreLayout layout{{Kind::row_per_unit, {}, columns_of_depths()}, {}, {}};
    if (layout.values.empty()) give_up();
    // A corner cell such as "depth (mm)" speaks of the header.
    const bool corner_has_unit = has_word(table_.header(0), {"depth"});
    bool has_ranges = false;
    for (const size_t c : layout.values) {
      const Extent extent = depth_in_name(roles_.take("value", c)).value();
      layout.depths_mm.push_back(extent.middle() *
                                 millimetres_per_unit(extent.unit, corner_has_unit ? 0 : c));
      has_ranges = has_ranges || extent.to > extent.from;
    }
    layout.ages = read_ages();
    layout.units = name_rows(roles_, "core");
    roles_.set_unit("value", "");
    roles_.set_layout(
        fmt::format("a row for each core, under its depths ({})", depth_description(has_ranges)));
    return layout;
  }

  Roles& roles_;
  const DataTable& table_;
  const CoreOptions& options_;
  std::set<std::string> depth_units_;
};

}  // namespace

CoreLayout find_core_layout(Roles& roles, const CoreOptions& options) {
  return CoreLayoutFinder(roles, options).find();
}

}  // namespace spall
