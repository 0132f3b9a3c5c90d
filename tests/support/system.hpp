#pragma once

// What Shell needs of the operating system. tests/platforms/wine has the same for Wine.

#include <filesystem>

namespace natlock::test {

/// A new one, by a path that the shell knows too.
std::filesystem::path make_temporary_folder();

/// Runs the file `command` in that folder with bash, in its `work`, into `out` and `err`. Gives the exit status.
int run_command_in(const std::filesystem::path& folder);

} // namespace natlock::test
