// Raw video: recognising its encoding, and measuring it. Real pictures are far larger than a fuzzer's inputs, so the
// input is also tried as damage to a picture that is otherwise sound. Nothing here may throw.

#include "io/raw_video.hpp"

#include <natlock/video/generator.hpp>
#include <natlock/video/inspection.hpp>

#include <cstdlib>

using namespace natlock;
using namespace natlock::video;

namespace {

/// A field sync with sixty lines around it.
std::vector<float> sound_picture() {
    std::vector<float> volts(static_cast<std::size_t>(4_ms * lowest_rate));
    Generator generator{lowest_rate};
    generator.set_error(1_ms, 0_deg);
    generator.process(volts);
    return volts;
}

void measure(std::span<const float> volts, const Reading& local) {
    const PictureAnalysis remote{volts, lowest_rate};
    static_cast<void>(remote.display(volts, remote));
    const Comparison found = SourceComparator{}.compare(local, remote.reading());
    const bool sane =
        found.error ? abs(found.error->timing_error) < 41_ms && abs(found.error->phase_error.value_or(0_deg)) <= 180_deg
                    : found.command == Command::normal;
    if (!sane) {
        std::abort();
    }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const std::vector<float> sound = sound_picture();
    static const Reading local = read_picture(sound, lowest_rate);

    const std::string_view bytes{reinterpret_cast<const char*>(data), size};
    app::foreign_format(bytes);
    const app::VideoEncoding encoding = app::guess_video_encoding(bytes).value_or(app::VideoEncoding::f32);
    app::other_sample_format(bytes, encoding);
    std::vector<float> volts(size / app::bytes_a_sample(encoding));
    app::unpack_video(bytes, encoding, volts);
    measure(volts, local);
    diagnose(volts, lowest_rate);

    // The first two bytes say where the damage starts, and the third how often it comes again.
    std::vector<float> damaged = sound;
    if (size >= 3) {
        const std::size_t spacing = volts.size() + std::size_t{data[2]} * data[2] + 1;
        for (std::size_t at = 256U * data[0] + data[1]; at + volts.size() <= damaged.size(); at += spacing) {
            std::copy(volts.begin(), volts.end(), damaged.begin() + static_cast<std::ptrdiff_t>(at));
        }
    }
    measure(damaged, local);
    return 0;
}
