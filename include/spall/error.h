// What spall throws.
#pragma once

#include <stdexcept>

namespace spall {

/// A job, a data file or an option is wrong. The message names the place and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A device, the disk or the like has failed.
class SystemError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A Monitor stopped a command before it had anything to give.
class Cancelled : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace spall
