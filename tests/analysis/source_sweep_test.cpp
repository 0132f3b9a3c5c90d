#include "source_sweep.hpp"

#include "tests/support/catch.hpp"

TEST_CASE("sweep: each figure of a simulated source is right, or unknown with a reason") {
    using natlock::test::Loops;
    using natlock::test::Path;
    struct Case {
        Loops loops;
        Path path;
        int runs;
        double least_right; ///< as a share of the runs
    };
    // Nearly half of the loops that are drawn from every option never lock, so they have no start to find.
    const Case chosen =
        GENERATE(Case{Loops::ordinary, Path::commands, 300, 0.96}, Case{Loops::ordinary, Path::audio, 15, 0.85},
                 Case{Loops::any, Path::commands, 400, 0.5}, Case{Loops::any, Path::audio, 20, 0.25});
    CAPTURE(chosen.loops, chosen.path);
    const natlock::test::SourceSweep sweep = sweep_sources(chosen.loops, chosen.path, 20'000, chosen.runs);
    CAPTURE(sweep.mistakes);
    CHECK(sweep.mistakes.empty());
    for (const natlock::test::Tally& tally : sweep.figures) {
        CHECK(tally.right >= chosen.least_right * chosen.runs);
        CHECK(tally.misled <= 2 + chosen.runs / 20);
    }
}
