#pragma once

#include "tests/support/background.hpp"
#include "tests/support/catch.hpp"

namespace natlock::test {

/// An X server, on which windows open for as long as it lasts. It must be made before any plugin.
class Screen {
public:
    Screen() {
        REQUIRE(eventually([this] { return server_.out().ends_with('\n'); }));
        setenv("DISPLAY", (":" + split(server_.out()).front()).c_str(), 1);
        // JUCE takes it that a window manager has named these.
        shell.ok("for atom in WM_{PROTOCOLS,STATE} _NET_{FRAME_EXTENTS,WM_STATE,WM_WINDOW_TYPE}; do "
                 "xprop -root -f $atom 32c -set $atom 0 || exit; done");
    }
    ~Screen() {
        unsetenv("DISPLAY");
        server_.signal(SIGTERM);
        eventually([this] { return !server_.running(); });
    }

    Shell shell;

private:
    Background server_{shell, "Xvfb -displayfd 1 -screen 0 2400x1600x24 -nolisten tcp -noreset"};
};

} // namespace natlock::test
