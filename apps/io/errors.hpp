#pragma once

#include <stdexcept>
#include <string_view>

namespace natlock::app {

/// The job could not be done: exit status 1, as for any other exception. The message names the cause.
struct Failure : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The call was wrong: exit status 2.
struct UsageError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// A Failure such as "cannot read a.wav: Permission denied", with the cause taken from errno.
Failure system_failure(std::string_view action, std::string_view object);

} // namespace natlock::app
