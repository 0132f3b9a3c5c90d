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
    return whistle(hertz, 0);
}

Impairment whistle(double hertz, double below_db) {
    return [hertz, amplitude = tone_amplitude * std::pow(10, -below_db / 20)](std::vector<float>& samples,
                                                                              double rate) {
        for (std::size_t n = 0; n < samples.size(); ++n) {
            samples[n] += static_cast<float>(amplitude * std::sin(2 * M_PI * hertz * static_cast<double>(n) / rate));
        }
    };
}

Impairment room(double decay, double direct_db, unsigned seed) {
    return [=](std::vector<float>& samples, double rate) {
        std::vector<float> echoes(static_cast<std::size_t>(decay * rate));
        add_noise(echoes, rate, 0, seed);
        for (std::size_t n = 0; n < echoes.size(); ++n) {
            echoes[n] *= static_cast<float>(std::pow(1e-3, static_cast<double>(n) / rate / decay));
        }
        const double energy = std::inner_product(echoes.begin(), echoes.end(), echoes.begin(), 0.0);
        // sox takes the middle of a filter as its present, so as many zeros go in front.
        std::string taps;
        for (std::size_t n = 1; n < echoes.size(); ++n) {
            taps += "0\n";
        }
        taps += "1\n";
        for (std::size_t n = 1; n < echoes.size(); ++n) {
            taps += fmt::format("{}\n", echoes[n] * std::pow(10, -direct_db / 20) / std::sqrt(energy));
        }
        const Shell shell;
        shell.write("room.txt", taps);
        through_sox("fir " + shell.path("room.txt").generic_string())(samples, rate);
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

Impairment through_amr(int mode) {
    return [mode](std::vector<float>& samples, double rate) {
        samples = run_on(samples, fmt::format("sox -D -r {} -c 1 in.f32 -C {} coded.amr-nb && sox coded.amr-nb out.f32",
                                              rate, mode));
    };
}

std::vector<float> gliding(const std::vector<Sent>& commands, double rate, double seconds) {
    std::vector<float> samples;
    double phase = 0;
    double before = tone_hertz(commands.front().command);
    for (const Sent& sent : commands) {
        const double after = tone_hertz(sent.command);
        for (std::int64_t n = 0; n < sent.end - sent.start; ++n) {
            samples.push_back(static_cast<float>(tone_amplitude * std::sin(phase)));
            phase += 2 * M_PI / rate * std::lerp(before, after, std::min(static_cast<double>(n) / rate / seconds, 1.0));
        }
        before = after;
    }
    return samples;
}

} // namespace natlock::test
