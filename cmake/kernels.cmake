# Compiles each kernel header once for every back end.

set(spall_flags_scalar "")
set(spall_flags_avx2 -march=haswell -maes -mtune=skylake)
set(spall_flags_avx512 -march=skylake-avx512 -mprefer-vector-width=512)
set(spall_flags_neon "")
if("neon" IN_LIST spall_vector_targets)
  # Highway 1.0.3 takes NEON only with the AES extension, of which spall uses no instruction.
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_INCLUDES ${spall_SOURCE_DIR} ${SPALL_HIGHWAY_INCLUDE})
  set(CMAKE_REQUIRED_QUIET ON)
  set(CMAKE_REQUIRED_FLAGS -O2) # as the kernels are built; the fault shows only on inlining
  unset(spall_has_neon_as_it_is CACHE) # it depends on the flags
  check_cxx_source_compiles("#include \"kernels/cpu/simd_packing.h\"\nint main(int n, char**) { using namespace spall::kernel::SPALL_TARGET; return int(sum_lanes(count_from(n))); }"
                            spall_has_neon_as_it_is)
  unset(CMAKE_REQUIRED_INCLUDES)
  unset(CMAKE_REQUIRED_QUIET)
  unset(CMAKE_REQUIRED_FLAGS)
  if(NOT spall_has_neon_as_it_is)
    string(REGEX MATCHALL "-m(arch|cpu)=[^ ]+" spall_flags_neon "${CMAKE_CXX_FLAGS}")
    if(NOT spall_flags_neon)
      set(spall_flags_neon -march=armv8-a)
    endif()
    list(TRANSFORM spall_flags_neon APPEND +crypto)
  endif()
endif()

function(spall_add_cuda_code target)
  add_library(${target} OBJECT ${ARGN})
  target_include_directories(${target} PRIVATE ${spall_SOURCE_DIR} ${spall_SOURCE_DIR}/include)
  target_compile_definitions(${target} PRIVATE SPALL_TARGET=cuda)
  # Identical bits need unfused arithmetic. CMake 3.25 does not know C++20 for nvcc.
  target_compile_options(${target} PRIVATE -std=c++20 -fmad=false $<$<BOOL:${SPALL_WERROR}>:-Werror=all-warnings>)
endfunction()

# Writes a source that holds a launcher and then a kernel, and adds it to the list `into`.
function(spall_launcher_source into launcher header ending)
  get_filename_component(name ${header} NAME_WE)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/launchers/${name}.${ending})
  file(CONFIGURE OUTPUT ${source} CONTENT "#include \"${launcher}\"\n#include \"${header}\"\n")
  set(${into} ${${into}} ${source} PARENT_SCOPE)
endfunction()

# Sets <name>_objects to the code of the kernels in the given headers.
function(spall_add_kernels name)
  foreach(header ${ARGN})
    spall_launcher_source(cpu_sources kernels/cpu/launcher.h ${header} cpp)
    spall_launcher_source(cuda_sources kernels/cuda/launcher.cuh ${header} cu)
  endforeach()
  foreach(target scalar ${spall_vector_targets})
    if(SPALL_VECTOR_KERNELS_FROM AND NOT target STREQUAL scalar)
      list(APPEND objects ${SPALL_VECTOR_KERNELS_FROM}/CMakeFiles/${name}_${target}.dir/Unity/unity_0_cxx.cxx.o)
      continue()
    endif()
    add_library(${name}_${target} OBJECT ${cpu_sources})
    spall_kernel_code(${name}_${target} ${target})
    set_target_properties(${name}_${target} PROPERTIES UNITY_BUILD ${SPALL_UNITY} UNITY_BUILD_BATCH_SIZE 0)
    list(APPEND objects $<TARGET_OBJECTS:${name}_${target}>)
  endforeach()
  if(spall_has_cuda)
    spall_add_cuda_code(${name}_cuda ${cuda_sources})
    list(APPEND objects $<TARGET_OBJECTS:${name}_cuda>)
  endif()
  set(${name}_objects ${objects} PARENT_SCOPE)
endfunction()

# Compiles a CMake target's sources for one instruction set.
function(spall_kernel_code name target)
  target_include_directories(${name} PRIVATE ${spall_SOURCE_DIR})
  target_include_directories(${name} SYSTEM PRIVATE ${SPALL_HIGHWAY_INCLUDE})
  target_compile_definitions(${name} PRIVATE SPALL_TARGET=${target} $<$<NOT:$<STREQUAL:${target},scalar>>:SPALL_VECTORS>)
  # Optimised in every build type: otherwise Highway needs its library, and inline functions built for one
  # instruction set are left for the linker to share with the others.
  target_compile_options(${name} PRIVATE ${spall_warnings} ${spall_flags_${target}} -ffp-contract=off -fno-math-errno
                         $<$<NOT:$<CONFIG:Release>>:-O2>)
  # The interpreter of formulas is a third quicker with plain branches than with a computed jump.
  target_compile_options(${name} PRIVATE -fno-jump-tables)
  # GCC leaves the parts of a lane type one after another otherwise, and each waits on its own chain.
  if(NOT target STREQUAL scalar)
    target_compile_options(${name} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fschedule-insns -fsched-pressure>)
  endif()
  # Instrumented, the vector code takes many minutes to compile. The scalar build has the same source,
  # and a test runs the vector code under Valgrind.
  if(SPALL_SANITIZE AND NOT target STREQUAL scalar)
    target_compile_options(${name} PRIVATE -fno-sanitize=all)
  endif()
endfunction()
