// Says when a recorded line failed, and what its commands did to the source:
//     sox testdata/dropout.flac -t f32 -r 8000 -c 1 - | example_analyse

#include <natlock/analysis/analyser.hpp>

#include <cstdio>
#include <iostream>

int main() {
    using namespace natlock;
    analysis::Analyser analyser{8_kHz};
    std::array<float, 1024> block{};
    while (const std::size_t count = std::fread(block.data(), sizeof(float), block.size(), stdin)) {
        analyser.process(std::span{block}.first(count));
    }

    const analysis::Report report = analyser.finish();
    std::cout << name_of(report.status) << '\n';
    for (const analysis::Fault& dropout : report.dropouts.listed) {
        std::cout << "dropout at " << dropout.start.value() << " s for " << dropout.duration.value() << " s\n";
    }
    std::cout << "timing advanced by " << report.source.total.timing / 1_us << " us\n";
}
