#pragma once

#include <natlock/equaliser/equaliser.hpp>

namespace natlock::app {

/// Reads an equaliser file, however it was saved. Every error is a Failure that names it.
EqualiserDesign read_equaliser_file(const std::string& path);

/// The same, or nothing for an empty path.
inline std::optional<EqualiserDesign> read_equaliser_option(const std::string& path) {
    return path.empty() ? std::nullopt : std::optional{read_equaliser_file(path)};
}

} // namespace natlock::app
