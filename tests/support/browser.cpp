#include "tests/support/browser.hpp"

#include <fmt/format.h>

#include <unistd.h>

namespace natlock::test {

std::size_t LoadedPage::count(std::string_view text) const {
    std::size_t found = 0;
    for (std::size_t at = dom.find(text); at != std::string::npos; at = dom.find(text, at + 1)) {
        ++found;
    }
    return found;
}

LoadedPage load_page(const Shell& shell, const std::string& name, const std::string& then, ColourScheme scheme) {
    shell.write("../page.html", fmt::format("{}<script>{}</script><script>for (const script of [...document.scripts]) "
                                            "script.remove();</script>",
                                            shell.read(name), then));
    // Chromium will not start as root with its sandbox.
    LoadedPage page;
    page.dom = shell.ok(fmt::format(
        "timeout 300 \"$(command -v chromium || command -v chromium-browser || echo chromium)\" --headless {} {} "
        "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update "
        "--disable-sync --user-data-dir=\"$(mktemp -d -p \"$PWD/..\")\" --window-size=1200,900 --enable-logging=stderr "
        "--dump-dom \"file://$PWD/../page.html\" 2>../browser.log || {{ cat ../browser.log >&2; exit 1; }}",
        geteuid() == 0 ? "--no-sandbox" : "",
        scheme == ColourScheme::dark ? "--blink-settings=preferredColorScheme=0" : ""));
    page.dom.erase(0, page.dom.find("<body"));
    for (const std::string& line : split(shell.read("../browser.log"))) {
        if (line.find(":CONSOLE") != std::string::npos) {
            page.errors.push_back(line);
        }
    }
    return page;
}

} // namespace natlock::test
