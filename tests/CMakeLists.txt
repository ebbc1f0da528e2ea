find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(spall_tests ${test_sources} ${spall_probe_objects})
target_link_libraries(spall_tests PRIVATE spall_library GTest::gtest_main rapidcheck)
spall_host_code(spall_tests)
set_target_properties(spall_tests PROPERTIES UNITY_BUILD ${SPALL_UNITY} UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(spall_tests PRIVATE -O1 -Wno-error)

include(GoogleTest)
gtest_discover_tests(spall_tests TEST_PREFIX unit. DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                     PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1")

# The command line is tested from Python, where NumPy, SciPy and h5py give independent answers.
function(spall_has_test_modules result python)
  execute_process(COMMAND ${python} -c "import h5py, openpyxl, pytest, scipy" RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
  if(NOT status EQUAL 0)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_program(SPALL_PYTHON python3 HINTS /usr/bin VALIDATOR spall_has_test_modules)
if(NOT SPALL_PYTHON)
  message(WARNING "No python3 has h5py, openpyxl, pytest and scipy, so the command line is not tested")
  return()
endif()

file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
foreach(script ${scripts})
  string(REGEX REPLACE ".*/test_(.*)\\.py" "cli.\\1" name ${script})
  add_test(NAME ${name} COMMAND ${SPALL_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "SPALL_BUILD=${spall_BINARY_DIR};SPALL_SANITIZED=${SPALL_SANITIZE}"
                       SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in ")
endforeach()

# The module is tested where it was built, against the same program.
file(GLOB scripts CONFIGURE_DEPENDS python/test_*.py)
foreach(script ${scripts})
  string(REGEX REPLACE ".*/test_(.*)\\.py" "python.\\1" name ${script})
  if(TARGET _core)
    add_test(NAME ${name} COMMAND ${SPALL_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${script})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "SPALL_BUILD=${spall_BINARY_DIR};PYTHONPATH=${spall_BINARY_DIR}/python"
                         SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in ")
  else()
    add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -E echo "SKIPPED: this build has no Python module")
    set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION SKIPPED)
  endif()
endforeach()
set_tests_properties(cli.gpu PROPERTIES LABELS gpu)
