// Reads a mono file with libsndfile as floats, and does nothing else; or, WITH_DTMF, gives it to spandsp's receiver.

#include <sndfile.h>
#ifdef WITH_DTMF
#include <spandsp.h>
#endif

#include <array>
#include <cstdio>

int main(int argc, char** argv) {
    SF_INFO format{};
    SNDFILE* file = argc == 2 ? sf_open(argv[1], SFM_READ, &format) : nullptr;
    if (file == nullptr) {
        return 1;
    }
    sf_count_t total = 0;
#ifdef WITH_DTMF
    dtmf_rx_state_t* receiver = dtmf_rx_init(nullptr, nullptr, nullptr);
    std::array<short, 16384> block{};
    while (const sf_count_t count = sf_read_short(file, block.data(), block.size())) {
        dtmf_rx(receiver, block.data(), static_cast<int>(count));
        total += count;
    }
#else
    std::array<float, 16384> block{};
    while (const sf_count_t count = sf_read_float(file, block.data(), block.size())) {
        total += count;
    }
#endif
    std::printf("%lld samples\n", static_cast<long long>(total));
    return total == format.frames ? 0 : 1;
}
