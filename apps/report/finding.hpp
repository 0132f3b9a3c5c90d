#pragma once

#include <natlock/dsp/units.hpp>

#include <array>
#include <optional>
#include <string>

namespace natlock::app {

/// In rising order of concern.
enum class Status : std::uint8_t { note, good, warning, bad };

constexpr std::string_view name_of(Status status) {
    constexpr std::array<std::string_view, 4> names{"note", "good", "warning", "bad"};
    return names.at(static_cast<std::size_t>(status));
}

/// One plain sentence. In an HTML report, one with a time has a button that zooms the charts to it.
struct Finding {
    Status status = Status::note;
    std::string text{};
    std::optional<Seconds> start{};
    Seconds length{};
};

} // namespace natlock::app
