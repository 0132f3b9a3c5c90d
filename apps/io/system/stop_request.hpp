#pragma once

namespace natlock::app {

/// From now on Ctrl-C, SIGTERM and a closed terminal ask the job to finish in good order, instead of ending the
/// program. The third such signal ends it all the same.
void catch_stop_signals();
bool stop_requested();

} // namespace natlock::app
