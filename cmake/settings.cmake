# Compiler settings shared by the project's targets.

set(spall_warnings -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion)
if(SPALL_WERROR)
  list(APPEND spall_warnings -Werror)
endif()

if(SPALL_SANITIZE)
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-fsanitize=address,undefined;-fno-sanitize-recover=all>")
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
if(SPALL_FUZZ)
  # Tracing every comparison takes a third of the time, and tests/fuzz/table.dict gives the words instead.
  add_compile_options(-fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
endif()

# Eigen would order its sums by the processor's caches, and a study must ask for the same evaluations on any.
set(spall_definitions SPALL_VERSION="${PROJECT_VERSION}" EIGEN_DONT_PARALLELIZE EIGEN_NO_CPUID)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(spall_vector_targets avx2 avx512)
  list(APPEND spall_definitions SPALL_HAS_X86)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  set(spall_vector_targets neon)
  list(APPEND spall_definitions SPALL_HAS_NEON)
endif()
if(spall_has_cuda)
  list(APPEND spall_definitions SPALL_HAS_CUDA)
endif()

# A target whose sources include host/ headers.
function(spall_host_code target)
  target_include_directories(${target} PRIVATE ${spall_SOURCE_DIR} ${spall_SOURCE_DIR}/include)
  target_compile_definitions(${target} PRIVATE ${spall_definitions})
  # spall is of no use unoptimised, so a parent project with no build type still gets -O2.
  target_compile_options(${target} PRIVATE ${spall_warnings} -ffp-contract=off $<$<CONFIG:>:-O2>)
  # GCC takes every file of a group for a header.
  target_compile_options(${target} PRIVATE $<$<AND:$<BOOL:${SPALL_UNITY}>,$<CXX_COMPILER_ID:GNU>>:-Wno-subobject-linkage>)
  # These checks of every pointer double the time to compile, and the address sanitizer finds the same faults.
  if(SPALL_SANITIZE)
    target_compile_options(${target} PRIVATE -fno-sanitize=null,alignment,vptr,pointer-overflow,object-size
                           $<$<CXX_COMPILER_ID:GNU>:--param=asan-instrumentation-with-call-threshold=0>)
  endif()
  foreach(headers Boost::headers Eigen3::Eigen nlohmann_json::nlohmann_json fmt::fmt)
    target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:${headers}>)
  endforeach()
endfunction()

# A target that sees the public headers and its own folder, and nothing else of the project.
function(spall_front_end target folder)
  target_include_directories(${target} PRIVATE ${folder})
  # It only parses and prints, so the time to compile it matters more than its speed.
  target_compile_options(${target} PRIVATE ${spall_warnings} -O1)
  # The project's root is not on its include path, which leaves only a relative path as a way round.
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${folder}/*.cpp ${folder}/*.h)
  foreach(file ${files})
    file(STRINGS ${file} climbing REGEX "^ *# *include *[<\"](.*\\.\\./|/)")
    if(climbing)
      message(FATAL_ERROR "${file}: a front end includes only <spall/...> and its own headers: ${climbing}")
    endif()
  endforeach()
endfunction()

# Most of the compiler's time goes on the same headers and templates, file after file.
function(spall_build_in_groups target)
  if(NOT SPALL_UNITY)
    target_precompile_headers(${target} PRIVATE ${spall_SOURCE_DIR}/host/base/common.h)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(source ${ARGN})
    file(RELATIVE_PATH relative ${spall_SOURCE_DIR} ${source})
    string(REGEX REPLACE "^(host/)?([a-z]+)/.*" "\\2" folder ${relative})
    # Small folders join a neighbour.
    string(REGEX REPLACE "^(base|job|table)$" "reading" folder ${folder})
    string(REGEX REPLACE "^(engine|store|study)$" "running" folder ${folder})
    string(REGEX REPLACE "^(forms|report)$" "showing" folder ${folder})
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
endfunction()
