#pragma once

namespace natlock::test {

/// What this thread has done, in any library, while it was watched.
struct Watched {
    int heap_calls = 0; ///< malloc, free and their kin, which new and delete call
    int locks = 0;      ///< of a mutex
};

void watch_this_thread(bool on);
/// Gives the counts and clears them.
Watched take_watched();

} // namespace natlock::test
