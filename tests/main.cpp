#define CATCH_CONFIG_RUNNER
#include "tests/support/catch.hpp"

#include <cstdlib>

int main(int argc, char** argv) { // NOLINT(bugprone-exception-escape)
    // Property tests are seeded, unless the caller asks for other settings.
    setenv("RC_PARAMS", "seed=1971", 0);
    return Catch::Session{}.run(argc, argv);
}
