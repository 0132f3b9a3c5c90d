#include "tests/released/released.hpp"

namespace natlock::test::released {

TEST_CASE("A project that uses every released declaration builds against the installed libraries, and runs") {
    const Shell shell;
    install(shell, "dev");
    shell.ok("cmake -S '" + (source_dir() / "tests/released/user_project").string() + "' -B build -DNATLOCK_BUILD='" +
             binary_dir().string() + "' -DCMAKE_PREFIX_PATH=\"$PWD/prefix\" && cmake --build build");
    for (const std::string library : {"dsp", "coder", "decoder", "equaliser", "line", "loop", "video"}) {
        const Outcome outcome = shell.run("build/" + library);
        CAPTURE(library, outcome.err);
        CHECK(outcome.status == 0);
    }
}

} // namespace natlock::test::released
