#pragma once

// Finding the name that a user meant.

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace natlock::app {

/// The name that the word is, in British or American spelling.
std::optional<std::size_t> find_name(std::span<const std::string> names, std::string_view word);

/// ". Did you mean X?" for the names that are nearest to a mistyped word, or nothing if none is near. A name of several
/// words is judged by its last.
std::string suggestion(std::span<const std::string> names, std::string_view word);

} // namespace natlock::app
