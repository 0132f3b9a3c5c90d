#pragma once

#include <natlock/dsp/units.hpp>

#include <memory>
#include <span>
#include <vector>

struct soxr;

namespace natlock {

/// Changes the sample rate of one channel. It is flat to 91% of the lower half-rate and keeps time: output sample n
/// belongs to the moment n / to. It allocates as it goes, so it is not for an audio thread.
class Resampler {
public:
    Resampler(Hertz from, Hertz to);

    /// Gives the output that is ready, which stays valid until the next call.
    std::span<float> process(std::span<const float> input);
    /// Ends the stream, and gives the rest of the output.
    std::span<float> finish();

private:
    std::span<float> run(const float* input, std::size_t count);

    std::unique_ptr<soxr, void (*)(soxr*)> converter_;
    double ratio_;
    std::vector<float> output_;
};

} // namespace natlock
