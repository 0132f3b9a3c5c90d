#define CATCH_CONFIG_RUNNER
#include "tests/support/catch.hpp"

#include <cstdlib>
#include <string>

int main(int argc, char** argv) { // NOLINT(bugprone-exception-escape)
    // Property tests are seeded, unless the caller asks for other settings.
    static std::string seeded = "RC_PARAMS=seed=1971";
    if (std::getenv("RC_PARAMS") == nullptr) {
        putenv(seeded.data());
    }
    return Catch::Session{}.run(argc, argv);
}
