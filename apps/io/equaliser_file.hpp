#pragma once

#include <natlock/equaliser/equaliser.hpp>

namespace natlock::app {

/// Reads an equaliser file, however it was saved. Every error is a Failure that names it.
EqualiserDesign read_equaliser_file(const std::string& path);

} // namespace natlock::app
