#pragma once

namespace natlock::app {

/// ALSA, JACK and libmpg123 write notes to the C library's `stderr`, with no switch that reaches them all. This points
/// it at nothing, unless NATLOCK_DEBUG is set. Descriptor 2 stays as it is, for the program's own messages.
/// Call it before any thread starts.
void silence_libraries();

} // namespace natlock::app
