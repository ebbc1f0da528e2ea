# A user's project. It takes spall from an installation, or with -DSPALL_GIT=URL from its source.
cmake_minimum_required(VERSION 3.25)
project(girder LANGUAGES CXX)

if(SPALL_GIT)
  include(FetchContent)
  FetchContent_Declare(spall GIT_REPOSITORY ${SPALL_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(spall)
else()
  find_package(spall REQUIRED)
endif()

foreach(program girder study release_0_1_0)
  add_executable(${program} ${program}.cpp)
  target_link_libraries(${program} PRIVATE spall::spall)
endforeach()
