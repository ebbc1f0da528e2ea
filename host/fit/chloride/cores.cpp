#include "host/fit/chloride/cores.h"

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/fit/chloride/core_layout.h"
#include "host/table/measurements.h"
#include "host/table/wide.h"

namespace spall {
namespace {

class CoreGatherer {
 public:
  CoreGatherer(const Roles& roles, const CoreLayout& layout)
      : roles_(roles), table_(roles.table()), layout_(layout) {}

  void add(const Measurement& measurement, bool under_limit) {
    const size_t row = measurement.row;
    const double depth = layout_.depths_mm[layout_.position_of(measurement)];
    if (std::isnan(depth)) {
      without_depth.push_back(std::to_string(table_.line(row)));
      return;
    }
    if (depth < 0 || measurement.value < 0)
      refuse("{}: a depth or a content cannot be negative", table_.place(row));
    if (!(layout_.ages[row] > 0)) refuse("{}: the age must be more than 0", table_.place(row));

    Core& core = core_of(row, measurement.place);
    if (core.slices.empty()) core.age_years = layout_.ages[row];
    if (layout_.ages[row] != core.age_years) {
      refuse(
          "{}: core {} has two ages; if it is two profiles, give `unit` both for the column of cores and for "
          "that of ages",
          table_.place(row), excerpt(core.name));
    }
    core.slices.push_back({depth, measurement.value, table_.line(row), under_limit});
  }

  /// A core is listed even if all its contents are missing.
  Core& core_of(size_t row, size_t place) {
    const auto [entry, is_new] = index_.try_emplace(layout_.unit_key(row, place), cores.size());
    if (is_new) cores.push_back({layout_.unit_name(roles_, row, place), layout_.ages[row], {}});
    return cores[entry->second];
  }

  std::vector<Core> cores;
  Names without_depth;  ///< lines

 private:
  const Roles& roles_;
  const DataTable& table_;
  const CoreLayout& layout_;
  std::map<uint64_t, size_t> index_;
};

/// A cell that only says "BDL" is below whatever was measured.
void fill_unstated_limits(Measurements& contents, const DataTable& table) {
  double least = kInfinity;
  for (const Measurement& content : contents.found) {
    if (content.value > 0) least = std::min(least, content.value);
  }
  if (std::isinf(least)) least = 0;
  for (Measurement& limit : contents.under_limit) {
    if (std::isnan(limit.value)) limit.value = least;
  }
  const Names lines = contents.lines_under_limit(table);
  note("{}: {} under a limit of detection (line {}); the fit uses only that the content was below it",
       table.file(), counted(lines.size(), "slice"), first_few(lines));
}

/// The first slice with the most chloride.
std::vector<Slice>::const_iterator peak_of(const Core& core) {
  const auto measured = [](const Slice& slice) { return slice.under_limit ? 0 : slice.content; };
  return std::max_element(core.slices.begin(), core.slices.end(),
                          [&](const Slice& a, const Slice& b) { return measured(a) < measured(b); });
}

void trim_surface(Core& core, const CoreOptions& options) {
  std::vector<Slice>& slices = core.slices;
  std::sort(slices.begin(), slices.end(), [](const Slice& a, const Slice& b) {
    return std::tie(a.depth_mm, a.content, a.line) < std::tie(b.depth_mm, b.content, b.line);
  });
  if (options.drop_surface && !slices.empty())
    std::erase_if(slices, [top = slices[0].depth_mm](const Slice& slice) { return slice.depth_mm == top; });
  if (options.from_peak && !slices.empty())
    std::erase_if(slices,
                  [top = peak_of(core)->depth_mm](const Slice& slice) { return slice.depth_mm < top; });
}

void warn_of_shapes(const Cores& cores) {
  constexpr double kClearlyLess = 0.95;
  Names repeating, peaking;
  for (const Core& core : cores.cores) {
    if (core.slices.empty()) continue;
    const auto twin =
        std::adjacent_find(core.slices.begin(), core.slices.end(),
                           [](const Slice& a, const Slice& b) { return a.depth_mm == b.depth_mm; });
    if (twin != core.slices.end())
      repeating.push_back(fmt::format("{} ({:g} mm, lines {} and {})", excerpt(core.name), twin->depth_mm,
                                      std::min(twin->line, twin[1].line),
                                      std::max(twin->line, twin[1].line)));

    const auto peak = peak_of(core);
    const auto surface = std::find_if(core.slices.rbegin(), core.slices.rend(), [&](const Slice& slice) {
      return slice.depth_mm == core.slices[0].depth_mm;
    });
    if (surface->content < kClearlyLess * peak->content && peak->depth_mm > surface->depth_mm)
      peaking.push_back(
          fmt::format("{} (at {:g} mm, line {})", excerpt(core.name), peak->depth_mm, peak->line));
  }
  if (!repeating.empty()) {
    warn(
        "{}: a depth is repeated in {}: {}. The slices are fitted as one profile; if they are from different "
        "cores, tell those apart with `unit`",
        cores.file, counted(repeating.size(), "core"), first_few(repeating));
  }
  if (!peaking.empty()) {
    warn(
        "{}: the content peaks below the surface in {}: {}. Diffusion cannot do that, so the coefficient "
        "comes out too high; `from_peak` fits from the peak inwards, and `drop_surface` leaves out the first "
        "slice",
        cores.file, counted(peaking.size(), "core"), first_few(peaking));
  }
}

}  // namespace

Cores read_cores(const DataTable& table, const CoreOptions& options) {
  Roles roles(table);
  const CoreLayout layout = find_core_layout(roles, options);
  Measurements contents = read_measurements(table, layout.values, true);
  contents.note_missing(table, "content");
  if (!contents.under_limit.empty()) fill_unstated_limits(contents, table);

  // Gather the slices, core by core in the order of the table.
  CoreGatherer gatherer(roles, layout);
  const size_t places = layout.kind == Arrangement::Kind::column_per_unit ? layout.values.size() : 1;
  for (size_t row = 0; row < table.rows(); ++row) {
    if (row > 0 && layout.units.of_row[row] == layout.units.of_row[row - 1]) continue;
    for (size_t place = 0; place < places; ++place) gatherer.core_of(row, place);
  }
  for (const Measurement& content : contents.found) gatherer.add(content, false);
  for (const Measurement& limit : contents.under_limit) gatherer.add(limit, true);
  if (!gatherer.without_depth.empty())
    note("{}: skipped {} with no depth (line {})", table.file(),
         counted(gatherer.without_depth.size(), "slice"), first_few(gatherer.without_depth));

  Cores result{table.file(), layout.value_name(table, "Chloride content"), std::move(gatherer.cores), {}};
  if (layout.kind != Arrangement::Kind::column_per_unit)
    drop_summary_rows(result.cores, table.file(), "core");
  for (Core& core : result.cores) trim_surface(core, options);
  warn_of_shapes(result);
  check_left_over(roles, layout.units);
  result.source = roles.source();
  return result;
}

}  // namespace spall
