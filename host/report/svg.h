// Charts as SVG.
#pragma once

#include "host/base/chart.h"
#include "host/base/output_file.h"

namespace spall {

/// As CSS has them. A field has one class more than it has limits.
std::string layer_colour(const Chart& chart, const Layer& layer);
std::string class_colour(const Field& field, size_t place);

/// A <figure> for an HTML page.
std::string html_figure(const Chart& chart);

/// A file with the charts one under the other.
std::string svg_file(const std::vector<Chart>& charts);

/// Whether the name ends in .svg rather than .html. Refuses any other ending.
bool wants_svg(const Path& path);

/// Checks the ending of a name for a chart or a page, and claims it. Null for an empty one.
std::unique_ptr<OutputFile> claim_picture(OutputGuard& guard, const Path& path);

/// As SVG or as a page, by the file's ending.
void write_charts(OutputFile& file, const std::string& title, const std::vector<Chart>& charts);

}  // namespace spall
