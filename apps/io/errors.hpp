#pragma once

#include <stdexcept>
#include <string>
#include <system_error>

namespace natlock::app {

/// The job could not be done: exit status 1, as for any other exception. The message names the cause.
struct Failure : std::runtime_error {
    using std::runtime_error::runtime_error;

    bool disk_full = false; ///< or a quota or a limit on size was reached
};

/// The call was wrong: exit status 2.
struct UsageError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The job was done, and its result is not what --check asks for: exit status 3. Throw it last, once the results are
/// printed and the outputs committed. The message gives the result.
struct CheckFailure : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Why this thread's last call to the operating system failed.
std::error_code last_error();

/// A Failure such as "cannot read a.wav: Permission denied".
Failure system_failure(const char* action, const std::string& object, std::error_code error = last_error());

} // namespace natlock::app
