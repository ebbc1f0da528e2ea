// Messages for the user, and the two ways of stopping at a fault.
#pragma once

#include <fmt/format.h>
#include <spall/error.h>

#include <string>

namespace spall {

std::string format_message(fmt::string_view text, fmt::format_args arguments);

/// fmt 9 has only a conversion, which fmt 12 deprecates.
template <class FormatString>
fmt::string_view text_of(const FormatString& text) {
#if FMT_VERSION >= 100000
  return text.get();
#else
  return text;
#endif
}

/// As fmt::format, but what `text` puts in backticks is a Mention, which the front end spells:
/// `time_unit`, `time_unit=day`, `vary={}`, `resume()`, `run(method=importance)`. The arguments may hold
/// users' text, so their own backticks stay as they are.
template <class... Arguments>
std::string message(fmt::format_string<Arguments...> text, Arguments&&... arguments) {
  return format_message(text_of(text), fmt::make_format_args(arguments...));
}

/// For a fault of the user's.
template <class... Arguments>
[[noreturn]] void refuse(fmt::format_string<Arguments...> text, Arguments&&... arguments) {
  throw InputError(format_message(text_of(text), fmt::make_format_args(arguments...)));
}

[[noreturn]] void fail_precondition(const char* condition, const char* function);

}  // namespace spall

/// For a fault of ours: what a function needs from its caller. It is checked in every build, since a wrong
/// figure is worse than a stop.
#define SPALL_EXPECT(condition) ((condition) ? void() : spall::fail_precondition(#condition, __func__))
