# Finds the libraries. packages.txt names the Debian packages that hold them.

include(${CMAKE_CURRENT_LIST_DIR}/missing-packages.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/link-dependencies.cmake)
find_package(Boost 1.74 CONFIG REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 CONFIG REQUIRED) # asked for a version, it refuses any later major one
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "spall needs Eigen 3.4 or later, and ${Eigen3_DIR} has ${Eigen3_VERSION}")
endif()
find_package(nlohmann_json 3.10 REQUIRED)

set(spall_link_libraries fmt::fmt HDF5::HDF5 OpenMP::OpenMP_CXX PkgConfig::spall_nlopt PkgConfig::spall_zip
    EXPAT::EXPAT Threads::Threads tomlplusplus::tomlplusplus)

# Debian's shared HDF5 loads thirty network libraries, which nearly doubles the time of a small run.
# The programs and the Python module take the static one where it exists; users of the library get the shared one.
list(GET HDF5_C_LIBRARIES 0 shared_hdf5)
string(REGEX REPLACE "\\.so$" ".a" static_hdf5 "${shared_hdf5}")
if(PROJECT_IS_TOP_LEVEL AND static_hdf5 MATCHES "libhdf5.*\\.a$" AND EXISTS "${static_hdf5}")
  set(spall_has_static_hdf5 ON)
  list(PREPEND spall_link_libraries $<BUILD_INTERFACE:${static_hdf5}>)
  add_link_options(LINKER:--as-needed)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/cuda.cmake)

if(SPALL_MPI)
  find_package(MPI COMPONENTS C)
endif()
