find_package(benchmark REQUIRED)

add_executable(plain EXCLUDE_FROM_ALL plain.cpp)
target_link_libraries(plain PRIVATE Boost::headers)
target_compile_options(plain PRIVATE ${spall_warnings} -O3 -march=native)

add_executable(samplers EXCLUDE_FROM_ALL samplers.cpp ${spall_probe_objects})
target_link_libraries(samplers PRIVATE spall_library benchmark::benchmark)
spall_host_code(samplers)

add_executable(reading EXCLUDE_FROM_ALL reading.cpp)
target_link_libraries(reading PRIVATE spall_library benchmark::benchmark)
spall_host_code(reading)

add_custom_target(benchmarks DEPENDS plain reading samplers)
