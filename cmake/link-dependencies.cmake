# What a program that links the library needs. The installed package reads this file too.

enable_language(C) # FindHDF5 compiles a C program
find_package(EXPAT REQUIRED)
find_package(fmt REQUIRED)
find_package(HDF5 1.10 REQUIRED COMPONENTS C)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(spall_nlopt REQUIRED IMPORTED_TARGET GLOBAL nlopt)
pkg_check_modules(spall_zip REQUIRED IMPORTED_TARGET GLOBAL libzip)
