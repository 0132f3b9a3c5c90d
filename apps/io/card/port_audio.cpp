#include "io/card/port_audio.hpp"

#include "io/system/alsa.hpp"
#include "io/system/jack.hpp"

#include <fmt/format.h>
#include <portaudio.h>

#include <algorithm>

namespace natlock::app {
namespace {

/// Without --buffer: short enough for the loop, long enough for a desktop machine.
constexpr Seconds usual_latency = 20_ms;
/// --buffer asks for a latency of this many buffers.
constexpr int buffers_of_latency = 2;
/// PortAudio's own division of ALSA's buffer.
constexpr int usual_periods = 4;
/// ALSA hands over its input a period at a time, so a buffer of many periods outlasts a stall and adds no delay. HDA
/// cards allow no more than these.
constexpr int input_periods = 32;
/// The stall that input outlasts. The periods are then 16 ms, or in the loop the usual 5 ms.
constexpr Seconds input_depth = 0.5_s;
constexpr Seconds input_depth_in_loop = 160_ms;

struct Buffering {
    Seconds latency;
    int periods = usual_periods;
};

Buffering buffering_for(const StreamPlan& plan) {
    const Seconds buffer = to_seconds(plan.buffer_frames.value_or(0), plan.rate);
    const bool in_loop = plan.urgency == Urgency::in_loop;
    if (plan.output.channels > 0 || (in_loop && plan.card().alsa_name.empty())) {
        return {plan.buffer_frames ? buffers_of_latency * buffer : usual_latency};
    }
    const Seconds depth = std::max(in_loop ? input_depth_in_loop : input_depth, usual_periods * buffer);
    return {depth, plan.buffer_frames ? static_cast<int>(depth / buffer) + 2 : input_periods};
}

/// PortAudio lists a card as "USB Audio: - (hw:1,0)", and any other device of ALSA by its own name.
std::string alsa_name_in(const std::string& listed) {
    const std::size_t bracket = listed.rfind('(');
    return bracket != std::string::npos && listed.ends_with(')')
               ? stable_alsa_name(listed.substr(bracket + 1, listed.size() - bracket - 2))
               : listed;
}

} // namespace

class PortAudio::Stream final : public CardStream {
public:
    Stream(std::shared_ptr<PortAudio> library, StreamPlan plan, std::shared_ptr<CardExchange> exchange)
        : library_{std::move(library)}, plan_{std::move(plan)}, exchange_{std::move(exchange)} {}
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;
    ~Stream() override {
        if (stream_ != nullptr) {
            Pa_CloseStream(stream_);
        }
    }

    void start() {
        const Seconds latency = buffering_for(plan_).latency;
        set_alsa_periods(buffering_for(plan_).periods);
        // By its name, ALSA opens exactly the channels asked for. From its list, PortAudio would make up the number
        // by copying one.
        std::vector<std::shared_ptr<PaAlsaStreamInfo>> names;
        const auto parameters = [&](const StreamSide& side) {
            PaStreamParameters result{paUseHostApiSpecificDeviceSpecification, side.channels, paFloat32,
                                      latency.value(), nullptr};
            if (!side.card.alsa_name.empty()) {
                result.hostApiSpecificStreamInfo = names.emplace_back(alsa_stream_info(side.card.alsa_name)).get();
            } else if (side.channels > 0) {
                result.device = library_->index_of_card(side.card);
            }
            return result;
        };
        const PaStreamParameters input = parameters(plan_.input);
        const PaStreamParameters output = parameters(plan_.output);
        // Dither would sound on the channels that must stay silent.
        check(Pa_OpenStream(&stream_, input.channelCount > 0 ? &input : nullptr,
                            output.channelCount > 0 ? &output : nullptr, plan_.rate.value(),
                            static_cast<unsigned long>(plan_.buffer_frames.value_or(0)), paDitherOff, callback, this));
        const PaStreamInfo& info = *Pa_GetStreamInfo(stream_);
        // ALSA may settle for a rate near the one asked for, which would put every tone off frequency.
        check(std::abs(info.sampleRate - plan_.rate.value()) < 1 ? paNoError : paInvalidSampleRate);
        output_latency_ = Seconds{info.outputLatency};
        check(Pa_StartStream(stream_));
    }

    [[nodiscard]] bool ended() const override { return Pa_IsStreamActive(stream_) != 1; }
    [[nodiscard]] Seconds output_latency() const override { return output_latency_; }

private:
    static int callback(const void* input, void* output, unsigned long frames, const PaStreamCallbackTimeInfo* /*time*/,
                        PaStreamCallbackFlags flags, void* context) {
        const Stream& stream = *static_cast<const Stream*>(context);
        const auto samples = [frames](const StreamSide& side) {
            return frames * static_cast<std::size_t>(side.channels);
        };
        stream.exchange_->transfer(
            {static_cast<const float*>(input), input == nullptr ? 0 : samples(stream.plan_.input)},
            {static_cast<float*>(output), output == nullptr ? 0 : samples(stream.plan_.output)},
            (flags & (paInputUnderflow | paInputOverflow | paOutputUnderflow | paOutputOverflow)) != 0);
        return paContinue;
    }

    void check(PaError error) const {
        if (error == paUnanticipatedHostError && Pa_GetLastHostErrorInfo()->errorCode == -EBUSY) {
            error = paDeviceUnavailable;
        }
        if (error != paNoError) {
            throw Failure{card_refusal(error, plan_)};
        }
    }

    std::shared_ptr<PortAudio> library_;
    StreamPlan plan_;
    std::shared_ptr<CardExchange> exchange_;
    PaStream* stream_ = nullptr;
    Seconds output_latency_;
};

PortAudio::PortAudio() {
    start();
}

PortAudio::~PortAudio() {
    // PortAudio aborts if it leaves a JACK server that has gone, which it may have done during a run.
    if (!(joined_jack_ && has_run_)) {
        Pa_Terminate();
    }
}

void PortAudio::start() {
    keep_port_audio_from_jack();
    prepare_alsa();
    if (const PaError error = Pa_Initialize(); error != paNoError) {
        throw Failure{fmt::format("the sound system would not start ({}): set NATLOCK_DEBUG=1 to see why",
                                  Pa_GetErrorText(error))};
    }
    joined_jack_ = Pa_HostApiTypeIdToHostApiIndex(paJACK) >= 0;
    cards_.clear();
    indices_.clear();
    for (PaDeviceIndex index = 0; index < Pa_GetDeviceCount(); ++index) {
        const PaDeviceInfo& info = *Pa_GetDeviceInfo(index);
        const PaHostApiInfo& host = *Pa_GetHostApiInfo(info.hostApi);
        if (host.type != paJACK) {
            indices_.push_back(index);
            cards_.push_back({0, info.name, host.type == paWASAPI ? "WASAPI" : host.name, info.maxInputChannels,
                              info.maxOutputChannels, Hertz{std::round(info.defaultSampleRate)},
                              index == Pa_GetDefaultInputDevice(), index == Pa_GetDefaultOutputDevice(),
                              host.type == paALSA ? alsa_name_in(info.name) : ""});
        }
    }
}

void PortAudio::look_again_for(const CardInfo& card) {
    if (card.alsa_name.empty()) {
        Pa_Terminate();
        start();
    }
}

int PortAudio::index_of_card(const CardInfo& card) const {
    for (std::size_t at = 0; at < cards_.size(); ++at) {
        const CardInfo& listed = cards_[at];
        // Windows gives a card's input and its output the same name.
        if (listed.name == card.name && listed.system == card.system && (listed.inputs > 0) == (card.inputs > 0)) {
            return indices_[at];
        }
    }
    throw CardAbsent{card.name};
}

std::vector<int> PortAudio::channel_counts(const CardInfo& card, Direction direction, Hertz rate,
                                           Resampling resampling) const {
    if (!card.alsa_name.empty()) {
        return alsa_channel_counts(card, direction, rate, resampling);
    }
    std::vector<int> counts;
    for (int count = 1; count <= card.channels(direction); ++count) {
        const PaStreamParameters side{index_of_card(card), count, paFloat32, usual_latency.value(), nullptr};
        const bool input = direction == Direction::input;
        if (Pa_IsFormatSupported(input ? &side : nullptr, input ? nullptr : &side, rate.value()) == paNoError) {
            counts.push_back(count);
        }
    }
    return counts;
}

std::unique_ptr<CardStream> PortAudio::open(const StreamPlan& plan, std::shared_ptr<CardExchange> exchange) {
    has_run_ = true;
    auto stream = std::make_unique<Stream>(shared_from_this(), plan, std::move(exchange));
    stream->start();
    return stream;
}

int usual_buffer_frames(Hertz rate) {
    return static_cast<int>(to_samples(usual_latency, rate)) / buffers_of_latency;
}

std::string card_refusal(int error, const StreamPlan& plan) {
    const CardInfo& card = plan.card();
    if (error == paDeviceUnavailable) {
        return busy_text(card);
    }
    if (error == paInvalidSampleRate) {
        return wrong_rate_text(card, plan.rate);
    }
    const bool two = plan.input.channels > 0 && plan.output.channels > 0 && card.name != plan.output.card.name;
    return fmt::format("'{}' would not open{} ({}): try another --rate or --buffer, or set NATLOCK_DEBUG=1 to see why",
                       card.name, two ? fmt::format(" together with '{}'", plan.output.card.name) : "",
                       Pa_GetErrorText(error));
}

} // namespace natlock::app
