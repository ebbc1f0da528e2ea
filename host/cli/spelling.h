// How the command line writes the options and commands that the library's messages name.
#pragma once

#include <spall/messages.h>

namespace spall::cli {

/// "--time-unit day", or "'spall run --method importance'".
std::string spell_as_flag(const Mention& mention);

}  // namespace spall::cli
