// What Debian's static HDF5 and Expat need within a shared module. cmake/python.cmake has the linker send
// their references here.
#include <sys/random.h>

#include <cerrno>
#include <cstdio>

extern "C" {

// HDF5 is compiled for programs, so it reaches these two by an offset, which cannot span libraries.
extern std::FILE* __real_stdout;
extern std::FILE* __real_stderr;
std::FILE* __wrap_stdout = __real_stdout;
std::FILE* __wrap_stderr = __real_stderr;

/// Expat salts its hash tables with this, which came to glibc in 2.36.
void __wrap_arc4random_buf(void* buffer, std::size_t size) {
  while (getrandom(buffer, size, 0) < 0 && errno == EINTR) continue;
}

}  // extern "C"
