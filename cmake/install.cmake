# cmake --install, the package for find_package(spall), and CPack.

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/spall)

if(spall_has_cuda AND CMAKE_CUDA_RUNTIME_LIBRARY STREQUAL "Static")
  # The runtime travels with the library, so its users need no toolkit.
  get_target_property(runtime CUDA::cudart_static IMPORTED_LOCATION)
  install(FILES ${runtime} DESTINATION ${CMAKE_INSTALL_LIBDIR}/spall)
  target_link_libraries(spall_library INTERFACE
    "$<INSTALL_INTERFACE:$<INSTALL_PREFIX>/${CMAKE_INSTALL_LIBDIR}/spall/libcudart_static.a;${CMAKE_DL_LIBS};rt>")
  set(spall_needs_toolkit OFF)
else()
  set(spall_needs_toolkit ${spall_has_cuda})
endif()

set(programs spall_program)
if(TARGET spall-mpi)
  list(APPEND programs spall-mpi)
  install(TARGETS spall-mpi COMPONENT mpi)
endif()
set_target_properties(${programs} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ${spall_needs_toolkit})
install(TARGETS spall_program)
install(TARGETS spall_library EXPORT spall-targets)
install(EXPORT spall-targets NAMESPACE spall:: DESTINATION ${package_dir})
install(DIRECTORY include/spall TYPE INCLUDE)
install(DIRECTORY examples inputs DESTINATION ${CMAKE_INSTALL_DATADIR}/spall)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})

configure_package_config_file(cmake/spall-config.cmake.in spall-config.cmake INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(spall-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${spall_BINARY_DIR}/spall-config.cmake ${spall_BINARY_DIR}/spall-config-version.cmake
              cmake/link-dependencies.cmake DESTINATION ${package_dir})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB TGZ)
  set(CPACK_PACKAGE_CONTACT "The spall developers")
  set(CPACK_RESOURCE_FILE_LICENSE ${spall_SOURCE_DIR}/LICENSE)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # spall-mpi has a .deb of its own, so that spall does not bring Open MPI with it.
  set(CPACK_DEB_COMPONENT_INSTALL ON)
  set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_NAME spall)
  set(CPACK_DEBIAN_MPI_PACKAGE_NAME spall-mpi)
  set(CPACK_DEBIAN_MPI_DESCRIPTION "The same command line, on the ranks of an MPI job.")
  set(CPACK_DEBIAN_MPI_PACKAGE_RECOMMENDS "spall, openmpi-bin")
  set(CPACK_DEBIAN_MPI_PACKAGE_REPLACES spall) # which held it in its first release
  # For building against the library.
  set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_SUGGESTS
      "libexpat1-dev, libfmt-dev, libhdf5-dev, libnlopt-dev, libtomlplusplus-dev, libzip-dev, pkg-config")
  include(CPack)
endif()
