find_package(benchmark REQUIRED)

add_executable(plain EXCLUDE_FROM_ALL plain.cpp)
target_link_libraries(plain PRIVATE Boost::headers)
target_compile_options(plain PRIVATE ${spall_warnings} -O3 -march=native)

# For the best that this machine has, and for AVX2 alone.
foreach(name tuned tuned-avx2)
  add_executable(${name} EXCLUDE_FROM_ALL tuned.cpp)
  target_link_libraries(${name} PRIVATE Boost::headers)
  target_compile_options(${name} PRIVATE ${spall_warnings} -O3 -ffast-math -fopenmp-simd -march=native)
endforeach()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_options(tuned PRIVATE -mprefer-vector-width=512)
  target_compile_options(tuned-avx2 PRIVATE -mno-avx512f)
endif()

add_executable(samplers EXCLUDE_FROM_ALL samplers.cpp ${spall_probe_objects})
target_link_libraries(samplers PRIVATE spall_library benchmark::benchmark)
spall_host_code(samplers)

add_executable(reading EXCLUDE_FROM_ALL reading.cpp)
target_link_libraries(reading PRIVATE spall_library benchmark::benchmark)
spall_host_code(reading)

add_custom_target(benchmarks DEPENDS plain reading samplers tuned tuned-avx2)
