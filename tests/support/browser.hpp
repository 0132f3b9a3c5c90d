#pragma once

#include "tests/support/shell.hpp"

#include <cstdint>

namespace natlock::test {

/// A page after its scripts have run in headless Chromium.
struct LoadedPage {
    std::string dom;                 ///< the body, without its scripts
    std::vector<std::string> errors; ///< all that reached the console: exceptions, bad drawing, refused fetches

    /// How often this text occurs in the body. A drawn trace is `class="trace"`, and a bar `data-lane="NAME"`.
    [[nodiscard]] std::size_t count(std::string_view text) const;
};

enum class ColourScheme : std::uint8_t { light, dark };

/// Loads a file in the shell's folder, with the chromium on the path. `then` is JavaScript to run after the page's own.
LoadedPage load_page(const Shell& shell, const std::string& name, const std::string& then = "",
                     ColourScheme scheme = ColourScheme::light);

} // namespace natlock::test
