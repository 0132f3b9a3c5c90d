#include "tests/plugins/signals.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"

#include <fmt/format.h>

namespace natlock::test {

TEST_CASE("each plugin draws its window while it runs") {
    const std::string name = GENERATE(from_range(all_plugins));
    CAPTURE(name);
    Plugin plugin{name};
    plugin.prepare({});
    const auto [width, height] = plugin.open_window();
    for (int turn = 0; turn < 10; ++turn) {
        plugin.through(traffic(0.64_s));
        Plugin::idle(100_ms);
    }
    const std::string colours =
        Shell{}.ok(fmt::format("import -silent -window root -crop {}x{}+0+0 +repage png:- | "
                               "tee \"$NATLOCK_SCREENSHOTS/natlock-{}.png\" | identify -format %k -",
                               width, height, name));
    CHECK(std::stoi(colours) > 100);
}

} // namespace natlock::test
