#include "tests/decoder/impair.hpp"

#include "tests/support/shell.hpp"
#include "tests/support/tone_signal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>
#include <random>

namespace natlock::test {
namespace {

const double tone_amplitude = std::pow(10, -18.0 / 20);

} // namespace

std::vector<float> run_on(const std::vector<float>& samples, const std::string& command) {
    const Shell shell;
    shell.write("in.f32", {reinterpret_cast<const char*>(samples.data()), samples.size() * sizeof(float)});
    shell.ok(command);
    const std::string bytes = shell.read("out.f32");
    std::vector<float> result(bytes.size() / sizeof(float));
    std::memcpy(result.data(), bytes.data(), bytes.size());
    return result;
}

const std::vector<float>& speech() {
    static const std::vector<float> samples =
        run_on({}, "sox $(find /usr/share/asterisk/sounds/en_US_f_Allison -name '*.wav' |"
                   " grep -vE 'beep|tone|monkeys|silence' | LC_ALL=C sort) out.f32");
    return samples;
}

Impairment noise(double snr_db) {
    return [snr_db](std::vector<float>& samples, double rate) { add_noise(samples, rate, snr_db, 625); };
}

Impairment hum(double hertz) {
    return [hertz](std::vector<float>& samples, double rate) {
        for (std::size_t n = 0; n < samples.size(); ++n) {
            samples[n] +=
                static_cast<float>(tone_amplitude * std::sin(2 * M_PI * hertz * static_cast<double>(n) / rate));
        }
    };
}

Impairment clicks(float height) {
    return [height](std::vector<float>& samples, double rate) {
        std::mt19937 random{11};
        const auto tenth = static_cast<std::size_t>(rate / 10);
        for (std::size_t at = tenth; at + tenth < samples.size(); at += tenth / 2 + random() % tenth) {
            const float pulse = random() % 2 == 0 ? height : -height;
            for (std::size_t n = at; n < at + tenth / 200; ++n) {
                samples[n] = std::clamp(samples[n] + pulse, -1.F, 1.F);
            }
        }
    };
}

Impairment speech_below(double decibels) {
    return [decibels](std::vector<float>& samples, double) {
        const std::vector<float>& voice = speech();
        const double power =
            std::inner_product(voice.begin(), voice.end(), voice.begin(), 0.0) / static_cast<double>(voice.size());
        const auto gain = static_cast<float>(tone_amplitude * std::pow(10, -decibels / 20) / std::sqrt(2 * power));
        for (std::size_t n = 0; n < samples.size(); ++n) {
            samples[n] += gain * voice.at(n);
        }
    };
}

Impairment each_sample(float (*change)(float)) {
    return [change](std::vector<float>& samples, double) {
        std::transform(samples.begin(), samples.end(), samples.begin(), change);
    };
}

Impairment through_sox(const std::string& effects) {
    return [effects](std::vector<float>& samples, double rate) {
        samples = run_on(samples, fmt::format("sox -r {} -c 1 in.f32 out.f32 {}", rate, effects));
    };
}

Impairment through_codec(const std::string& options, const std::string& extension) {
    return [=](std::vector<float>& samples, double rate) {
        samples = run_on(samples, fmt::format("ffmpeg -f f32le -ar {0} -i in.f32 {1} coded.{2} &&"
                                              " ffmpeg -i coded.{2} -f f32le -ar {0} out.f32",
                                              rate, options, extension));
    };
}

} // namespace natlock::test
