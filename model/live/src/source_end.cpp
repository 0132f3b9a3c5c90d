#include <natlock/live/ends.hpp>

#include <algorithm>

namespace natlock::live {

SourceEnd::SourceEnd(int source, std::uint64_t run, const SourceSettings& settings, Hertz rate,
                     const DecoderSettings& decoder)
    : run_{run}, rate_{rate}, decoder_{rate, decoder}, source_{settings} {
    status_.source = source;
}

void SourceEnd::process(std::span<const float> samples, Callback<PictureReport> on_picture) {
    decoder_.process(samples, [&](const ToneChange& change) {
        run_to(change.decided_sample + 1, on_picture);
        status_.command = change.command;
    });
    position_ += static_cast<SampleCount>(samples.size());
    run_to(position_, on_picture);
}

void SourceEnd::run_to(SampleCount sample, Callback<PictureReport> on_picture) {
    const Seconds time = to_seconds(sample, rate_);
    for (;;) {
        const Seconds pulse = static_cast<double>(status_.pictures + 1) * picture_period;
        if (to_samples(pulse, rate_) > sample) {
            // Source rounds each time to a nanosecond, so this goes by its clock, or the roundings would add up.
            const Seconds left = std::clamp(pulse - time, 1_ns, source_.until_picture());
            source_.run(status_.command, source_.until_picture() - left);
            break;
        }
        source_.run(status_.command, source_.until_picture());
        const Observation picture = source_.observe();
        status_.picture = picture;
        ++status_.pictures;
        status_.lock.add(pulse, picture);
        on_picture({status_.source, run_, static_cast<std::uint32_t>(status_.pictures), picture.timing_error,
                    source_.phase_error()});
    }
    now_ = time;
}

void SourceEnd::receive(std::string_view datagram) {
    if (const std::optional<Receipt> receipt = parse_receipt(datagram); receipt && receipt->run == run_) {
        status_.loop_delay = receipt->loop_delay;
        answered_ = now_;
    }
}

} // namespace natlock::live
