#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace natlock::plugins {

/// What a host keeps for a plugin: texts by name. The format is in docs/reference/plugins.md.
using SavedState = std::map<std::string, std::string, std::less<>>;

/// Names must not hold `=` or a line end. Texts may hold anything.
std::string write_state(const SavedState& state);

/// Nothing if the bytes are damaged, cut short, too long or of another version. Whatever follows them is ignored.
std::optional<SavedState> parse_state(std::string_view bytes);

/// Puts the heading, with version, length and checksum, before a body.
std::string sealed_state(std::string_view body);

} // namespace natlock::plugins
