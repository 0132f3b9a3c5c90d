#pragma once

// The files in assets/, as built in by assets.cmake.

#include <string_view>

namespace natlock::app {

extern const std::string_view report_style;
extern const std::string_view report_script;
/// The program's name and version.
extern const std::string_view report_maker;

} // namespace natlock::app
