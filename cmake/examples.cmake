# Embeds inputs/*.toml, for `spall init` and `spall selftest`.

file(GLOB spall_examples CONFIGURE_DEPENDS ${spall_SOURCE_DIR}/inputs/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${spall_examples})
set(entries "")
foreach(example ${spall_examples})
  get_filename_component(name ${example} NAME_WLE)
  file(READ ${example} text)
  string(APPEND entries "      {\"${name}\", R\"job(${text})job\"},\n")
endforeach()
set(spall_examples_source ${spall_BINARY_DIR}/examples.cpp)
file(CONFIGURE OUTPUT ${spall_examples_source} @ONLY CONTENT [[
#include "host/models/model.h"

const std::map<std::string, std::string_view>& spall::example_jobs() {
  static const std::map<std::string, std::string_view> jobs{
@entries@  };
  return jobs;
}
]])
