# Each target is built from the few sources that it needs.
set(host ${spall_SOURCE_DIR}/host)
file(GLOB base_sources ${host}/base/*.cpp)
file(GLOB table_sources ${host}/table/*.cpp)
list(APPEND table_sources ${host}/fit/chloride/core_layout.cpp ${host}/fit/chloride/cores.cpp)
list(FILTER base_sources EXCLUDE REGEX "/(parallel|cores)\\.cpp$") # they need OpenMP
set(expression_sources ${host}/models/limit_state/compiler.cpp ${host}/models/limit_state/graph.cpp
    ${host}/models/limit_state/parser.cpp)

foreach(name table expression)
  add_executable(fuzz_${name} fuzz_${name}.cpp ${base_sources} ${${name}_sources})
  spall_host_code(fuzz_${name})
  set_target_properties(fuzz_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(fuzz_${name} PRIVATE PkgConfig::spall_zip EXPAT::EXPAT -fsanitize=fuzzer)
endforeach()
