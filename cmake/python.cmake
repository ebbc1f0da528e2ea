# The Python module. It stands whole in python/ of the build folder, and pip installs the component "python".

if(NOT SKBUILD AND EXISTS ${spall_BINARY_DIR}/venv/bin/python)
  set(Python_EXECUTABLE ${spall_BINARY_DIR}/venv/bin/python) # `make test` puts nanobind there
endif()
find_package(Python 3.11 QUIET COMPONENTS Interpreter Development.Module)
if(Python_FOUND)
  execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                  OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  find_package(nanobind 3 CONFIG QUIET)
endif()
if(NOT nanobind_FOUND)
  if(SKBUILD)
    message(FATAL_ERROR "The Python module needs nanobind 3")
  endif()
  message(STATUS "spall: no Python module, for want of nanobind 3 or of Python's headers")
  return()
endif()

# In nanobind's split mode one module serves every Python from 3.11 on, given a small back end for each.
# That of the Python which builds it comes along; spall/_backend.py finds those of the others.
set(sources host/python/commands.cpp host/python/errors.cpp host/python/keywords.cpp host/python/module.cpp
            host/python/results.cpp host/python/spelling.cpp host/python/visit.cpp)
nanobind_add_module(_core BACKEND_MODULE spall._backend STABLE_ABI_VERSION 3.11 NB_SUPPRESS_WARNINGS PROTECT_STACK
                    NOMINSIZE ${sources})
nanobind_add_backend(_nanobind NB_SUPPRESS_WARNINGS PROTECT_STACK)
target_link_libraries(_core PRIVATE spall_cli spall_library)
spall_front_end(_core host/python)
set_target_properties(_core PROPERTIES UNITY_BUILD ${SPALL_UNITY} UNITY_BUILD_BATCH_SIZE 0)

# Nothing but its entry is visible, so its HDF5 and CUDA runtime never meet those of h5py or PyTorch.
file(CONFIGURE OUTPUT python-exports.map CONTENT "{ global: PyInit_*; PyModExport_*; _ZTI*nanobind*; _ZTS*nanobind*; local: *; };\n")
target_link_options(_core PRIVATE LINKER:--version-script=${spall_BINARY_DIR}/python-exports.map)

# Debian's static HDF5 and Expat, which spare the module thirty network libraries and a need for glibc 2.36.
string(REGEX REPLACE "\\.so$" ".a" static_expat "${EXPAT_LIBRARY}")
if(spall_has_static_hdf5 AND EXISTS "${static_expat}")
  target_sources(_core PRIVATE host/python/static_libraries.cpp)
  target_link_options(_core PRIVATE LINKER:--wrap=stdout,--wrap=stderr,--wrap=arc4random_buf
                      LINKER:--whole-archive,${static_expat},--no-whole-archive)
endif()

set(package ${spall_BINARY_DIR}/python/spall)
set_target_properties(_core _nanobind PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(GLOB python_files CONFIGURE_DEPENDS host/python/spall/*.py host/python/spall/*.pyi host/python/spall/py.typed)
file(MAKE_DIRECTORY ${package})
foreach(file ${python_files})
  get_filename_component(name ${file} NAME)
  file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC)
endforeach()
file(CREATE_LINK ${spall_SOURCE_DIR}/inputs ${package}/examples SYMBOLIC)
add_custom_target(python DEPENDS _core _nanobind)

install(TARGETS _core _nanobind DESTINATION spall COMPONENT python EXCLUDE_FROM_ALL)
install(FILES ${python_files} DESTINATION spall COMPONENT python EXCLUDE_FROM_ALL)
install(DIRECTORY inputs/ DESTINATION spall/examples COMPONENT python EXCLUDE_FROM_ALL)
