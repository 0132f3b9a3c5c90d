#pragma once

#include <cstddef>
#include <functional>

namespace natlock::test {

/// How many times this thread calls operator new while it does the job.
std::size_t count_allocations(const std::function<void()>& job);

} // namespace natlock::test
