# The kernels alone, for cross-compiling with the flags that a build on aarch64 gives them.
cmake_minimum_required(VERSION 3.25)
project(spall_neon CXX)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)

get_filename_component(spall_SOURCE_DIR ../.. ABSOLUTE)
include(${spall_SOURCE_DIR}/cmake/settings.cmake)
include(${spall_SOURCE_DIR}/cmake/kernels.cmake)

set(SPALL_MODELS "*" CACHE STRING "The headers of kernels/models/ to compile beside the probe, as a pattern")
file(GLOB headers ${spall_SOURCE_DIR}/kernels/models/${SPALL_MODELS}.h ${spall_SOURCE_DIR}/tests/kernels/probe.h)
list(TRANSFORM headers REPLACE ".+" "#include \"\\0\"\n")
string(JOIN "" includes ${headers})
file(CONFIGURE OUTPUT every_kernel.cpp CONTENT "#include \"tests/neon/enlist.h\"\n${includes}")

add_executable(run_batch run_batch.cpp ${CMAKE_CURRENT_BINARY_DIR}/every_kernel.cpp)
spall_kernel_code(run_batch neon)
target_link_options(run_batch PRIVATE -static)
