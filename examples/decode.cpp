// Lists the commands in a recording:
//     sox testdata/eight-tones.wav -t f32 -r 8000 -c 1 - | example_decode

#include <natlock/decoder/decoder.hpp>

#include <cstdio>
#include <iostream>

int main() {
    using namespace natlock;
    constexpr Hertz rate = 8_kHz;
    const auto print = [&](const ToneSpan& span) {
        if (span.reading) {
            std::cout << name_of(span.command) << " from " << to_seconds(span.start_sample, rate).value() << " s, at "
                      << span.reading->level.value() << " dBFS\n";
        }
    };

    Decoder decoder{rate};
    std::array<float, 1024> block{};
    while (const std::size_t count = std::fread(block.data(), sizeof(float), block.size(), stdin)) {
        decoder.process(std::span{block}.first(count), {}, print);
    }
    decoder.finish(print);
}
