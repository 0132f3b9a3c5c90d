#include "tests/plugins/signals.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"

#include <fmt/format.h>

namespace natlock::test {

TEST_CASE("each plugin draws its window, and draws it again when audio starts") {
    const std::string name = GENERATE(from_range(all_plugins));
    CAPTURE(name);
    Plugin plugin{name};
    plugin.prepare({});
    const WindowSize size = plugin.open_window();
    const auto screenshot = [&] {
        return split(
            Shell{}.ok(fmt::format("import -silent -window root -crop {}x{}+0+0 +repage png:- | "
                                   "tee \"$NATLOCK_SCREENSHOTS/natlock-{}.png\" | identify -format '%k\\n%#' -",
                                   size[0], size[1], name)));
    };
    Plugin::idle(1000_ms);
    const std::string stopped = screenshot().at(1);
    for (int turn = 0; turn < 10; ++turn) {
        plugin.through(traffic(0.64_s));
        Plugin::idle(100_ms);
    }
    const std::vector<std::string> colours_and_hash = screenshot();
    CHECK(std::stoi(colours_and_hash.at(0)) > 100);
    CHECK(colours_and_hash.at(1) != stopped);
}

} // namespace natlock::test
