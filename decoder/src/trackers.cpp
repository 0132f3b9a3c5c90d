#include "trackers.hpp"

#include <limits>

namespace natlock::decoding {

void Predictor::restart(const ToneFit& fit, Step now) {
    expected_ = fit.at(now);
    misfit_ = 0;
    seen_ = now;
    next_ = now;
    recovered_ = 0;
}

Tracked Predictor::track(const FrontEnd& front_end, double turn, float power, float noise, Step from, Step to) {
    const float limit = tracking::misfit_noise * noise * front_end.noise_power() + tracking::misfit_share * power;
    if (turn != turn_) {
        turn_ = turn;
        rotation_ = unit_phasor(turn);
    }
    const Phasor two_steps = times(rotation_, rotation_);
    const Phasor keep = two_steps * (1 - tracking::gain_of_two);
    const Phasor take = two_steps * tracking::gain_of_two;
    const float faded = tracking::faded * power;
    const Window window = front_end.window(from, to);

    Phasor expected = expected_;
    float misfit = misfit_;
    Step seen = seen_;
    Step step = std::max(next_, from);
    bool failed = false;
    while (step < to && !failed) {
        const Phasor value = value_at(window, step - from);
        misfit = misfit * (1 - tracking::smoothing) + power_of(value - expected) * tracking::smoothing;
        ++step;
        if (misfit <= limit && power_of(expected) >= faded) {
            recovered_ = step - seen > 2 * tracking::too_soon ? step : recovered_;
            expected = times(expected, keep) + times(value, take);
            seen = step++; // while all is well, every other step is enough
        } else {
            expected = times(expected + (value - expected) * tracking::gain, rotation_);
            failed = step - seen > tracking::too_soon;
        }
    }
    expected_ = expected;
    misfit_ = misfit;
    seen_ = seen;
    next_ = step;
    return {std::min(step, to), failed};
}

void ResonatorBank::restart(const FrontEnd& front_end, const LineMemory& line, Command tone, float noise, Step start,
                            Step now) {
    const Step time_constant = tracking::resonance.at(noise);
    const float decay = 1 - 1 / static_cast<float>(time_constant);
    const ToneBank::Row& rotation = line.bank().rows[1];
    resonators_ = {};
    click_end_ = 0;
    resonators_.tone = tone;
    for (std::size_t i = 0; i < tone_count; ++i) {
        resonators_.poles.real[i] = decay * rotation.real[i];
        resonators_.poles.imag[i] = decay * rotation.imag[i];
    }
    for (Step step = std::max(start, now - 2 * time_constant); step < now;) {
        step = track(front_end, std::numeric_limits<float>::max(), step, now, now).until;
    }
}

Tracked ResonatorBank::track(const FrontEnd& front_end, float click_power, Step from, Step heeded, Step to) {
    const bool in_click = from < click_end_;
    const Window window = front_end.window(from, in_click ? from + 1 : to);
    const Step quiet =
        front_end.kernels().resonate(window, resonators_, static_cast<int>(heeded - from - 1), click_power);
    if (quiet == window.length) {
        return {from + quiet, in_click};
    }
    if (power_of(value_at(window, quiet)) > click_power) {
        click_end_ = from + quiet + 1 + clicks::width / 2;
    }
    return {from + quiet + 1, true};
}

} // namespace natlock::decoding
