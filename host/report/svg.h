// Charts as SVG.
#pragma once

#include "host/base/chart.h"

namespace spall {

/// A <figure> for an HTML page.
std::string html_figure(const Chart& chart);

/// A file with the charts one under the other.
std::string svg_file(const std::vector<Chart>& charts);

/// Whether the name ends in .svg rather than .html. Refuses any other ending.
bool wants_svg(const Path& path);

/// As SVG or as a page, by the file's ending.
void write_charts(const Path& path, const std::string& title, const std::vector<Chart>& charts);

}  // namespace spall
