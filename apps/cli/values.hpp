#pragma once

// How each type of option value is named in help, read from the command line, and shown.

#include <natlock/coder/command.hpp>

#include <concepts>
#include <string>
#include <string_view>

namespace natlock::app {

/// Specialised for std::string, Command, int, std::uint64_t, double, Seconds, Hertz, Degrees, Decibels and Dbfs.
template <class T>
struct OptionValue {
    static std::string_view placeholder();
    /// Throws UsageError, saying what is expected.
    static T read(std::string_view text);
    static std::string show(const T& value);
};

} // namespace natlock::app
