#include "common/setting.hpp"
#include "common/state.hpp"

#include <cstdint>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace natlock::plugins;
    const std::string bytes(data, data + size);
    static const Setting setting{"echo", "Echo", {"dB", -80, 0, 1, 1, -80}, std::nullopt};
    // Sealed as well as raw, or the checksum would keep the fuzzer out.
    for (const auto& state : {parse_state(bytes), parse_state(sealed_state(bytes))}) {
        if (!state) {
            continue;
        }
        if (parse_state(write_state(*state)) != state) {
            std::abort();
        }
        for (const auto& entry : *state) {
            const int position = setting.position_of_text(entry.second).value_or(0);
            if (position < 0 || position > setting.last_position()) {
                std::abort();
            }
        }
    }
    return 0;
}
