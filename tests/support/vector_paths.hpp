#pragma once

// Running the same work on each of Highway's instruction sets.

#include <hwy/targets.h>

#include <cstdint>
#include <vector>

namespace natlock::test {

/// On ARM it is compiled only with -DHWY_COMPILE_ALL_ATTAINABLE. Without that, NEON runs in its place.
inline constexpr std::int64_t scalar_path = HWY_EMU128 | HWY_SCALAR;

/// The processor's instruction sets; then all but the best; and so on.
inline std::vector<std::int64_t> vector_paths() {
    std::vector<std::int64_t> paths;
    for (std::int64_t targets = hwy::SupportedTargets(); targets != 0; targets &= targets - 1) {
        paths.push_back(targets);
    }
    return paths;
}

template <typename Work>
auto on_path(std::int64_t path, const Work& work) {
    hwy::SetSupportedTargetsForTest(path);
    auto result = work();
    hwy::SetSupportedTargetsForTest(0);
    return result;
}

} // namespace natlock::test
