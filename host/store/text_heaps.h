// The heaps in which HDF5 holds text attributes have no checksum, and the library loops or overruns on a
// damaged one. So they are found and walked before it sees a file.
#pragma once

#include "host/base/common.h"

namespace spall {

/// These throw Hdf5Error at the first that is damaged.
void check_text_heaps_of_file(const Path& path);
void check_text_heaps_of_image(std::string_view bytes);

}  // namespace spall
