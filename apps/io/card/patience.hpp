#pragma once

// Calls into a sound system can hang when a card or a server goes away, so they run on threads that can be left behind.

#include <natlock/dsp/units.hpp>

#include <future>
#include <thread>

namespace natlock::app {

/// Starts the job. It must own all that it uses, since nothing need wait for it; what it owns is destroyed on its
/// thread.
template <class Job>
auto start_apart(Job job) {
    using Result = decltype(job());
    std::packaged_task<Result()> task{[job = std::move(job)]() mutable {
        Job owned = std::move(job);
        return owned();
    }};
    std::future<Result> result = task.get_future();
    std::thread{std::move(task)}.detach();
    return result;
}

template <class Result>
bool finishes_within(const std::future<Result>& result, Seconds patience) {
    return result.wait_for(std::chrono::duration<double>{patience.value()}) == std::future_status::ready;
}

/// Destroys what the pointer holds. False if that is still going on when the time is up.
template <class Pointer>
bool release_within(Pointer pointer, Seconds patience) {
    return !pointer ||
           finishes_within(start_apart([owned = std::move(pointer)]() mutable { owned.reset(); }), patience);
}

} // namespace natlock::app
