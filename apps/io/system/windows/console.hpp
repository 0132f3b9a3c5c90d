#pragma once

namespace natlock::app {

/// Takes standard output and error out of the C library's hands, which would change their line ends and code page, and
/// has a console obey escape sequences.
void take_standard_streams();

} // namespace natlock::app
