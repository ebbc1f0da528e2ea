// The results format, as docs/results-format.md gives it.
#pragma once

#include "host/base/output_file.h"
#include "host/store/result.h"

namespace spall {

constexpr uint64_t kFormatVersion = 1;
inline const std::string kFormatName = "spall-results";

/// The text attributes under each kind of group's checksum.
inline const Names kResultTexts{"title", "model", "time_unit"};
inline const Names kSimulationTexts{"method", "backend", "device", "stopped_by"};
inline const Names kSolutionTexts{"estimates"};
inline const Names kSweepTexts{"keys", "analytic_method", "analytic_options"};

std::string encode_results(const ResultFile& file);

/// Throws InputError for a file that is foreign, damaged or newer.
ResultFile read_results(const Path& path);

/// Whether the file starts as HDF5 files do.
bool is_hdf5(const Path& path);
/// A result of any version, as far as its root shows.
FileKind results_kind();

}  // namespace spall
