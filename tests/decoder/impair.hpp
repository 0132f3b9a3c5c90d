#pragma once

// Ways to impair a tone line at −18 dBFS that owe nothing to the product's line model.

#include "tests/support/tone_signal.hpp"

#include <functional>
#include <string>
#include <vector>

namespace natlock::test {

using Impairment = std::function<void(std::vector<float>& samples, double rate)>;

Impairment noise(double snr_db);
Impairment hum(double hertz);
/// A steady tone, so many decibels below ours.
Impairment whistle(double hertz, double below_db);
/// The direct sound, and Gaussian echoes that die by 60 dB in `decay` seconds and have `direct_db` less energy.
Impairment room(double decay, double direct_db, unsigned seed);
/// Pulses 0.5 ms long, about ten a second.
Impairment clicks(float height);
Impairment speech_below(double decibels);
Impairment each_sample(float (*change)(float));
Impairment through_sox(const std::string& effects);
/// There and back through ffmpeg.
Impairment through_codec(const std::string& options, const std::string& extension);

Impairment through_amr(int mode);

/// As synthesise(), but the frequency moves evenly through each change.
std::vector<float> gliding(const std::vector<Sent>& commands, double rate, double seconds);

/// 24 minutes of a real voice at 8 kHz: Debian's asterisk-core-sounds-en-wav, less its beeps and animal noises.
const std::vector<float>& speech();
/// The samples that a command writes to `out.f32`, given these in `in.f32`.
std::vector<float> run_on(const std::vector<float>& samples, const std::string& command);

} // namespace natlock::test
