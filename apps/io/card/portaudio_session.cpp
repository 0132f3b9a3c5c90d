#include "io/card/portaudio_session.hpp"

#include "io/errors.hpp"
#include "io/system/system.hpp"

#include <fmt/format.h>
#include <portaudio.h>

#include <cerrno>
#include <future>
#include <thread>

namespace natlock::app {
namespace {

constexpr Seconds opening_patience = 10_s;
constexpr Seconds closing_patience = 3_s;
/// Without --buffer: short enough for the loop, long enough for a desktop machine.
constexpr Seconds usual_latency = 20_ms;

std::vector<CardInfo> read_cards() {
    std::vector<CardInfo> cards;
    for (PaDeviceIndex index = 0; index < Pa_GetDeviceCount(); ++index) {
        const PaDeviceInfo& info = *Pa_GetDeviceInfo(index);
        const PaHostApiInfo& host = *Pa_GetHostApiInfo(info.hostApi);
        cards.push_back({index + 1, info.name, host.type == paJACK ? "JACK" : host.name, info.maxInputChannels,
                         info.maxOutputChannels, Hertz{std::round(info.defaultSampleRate)},
                         index == Pa_GetDefaultInputDevice(), index == Pa_GetDefaultOutputDevice()});
    }
    return cards;
}

} // namespace

struct PortAudioSession::State {
    std::string client;
    std::vector<CardInfo> cards;
    CardInfo card;
    StreamFormat format;
    Seconds output_latency;
    PaStream* stream = nullptr;
    std::shared_ptr<CardExchange> exchange;
    std::shared_ptr<State> self; ///< keeps all this alive for as long as PortAudio might call back

    static int callback(const void* input, void* output, unsigned long frames, const PaStreamCallbackTimeInfo* /*time*/,
                        PaStreamCallbackFlags flags, void* context) {
        const State& state = *static_cast<const State*>(context);
        const auto samples = [frames](int channels) { return frames * static_cast<std::size_t>(channels); };
        state.exchange->transfer(
            {static_cast<const float*>(input), input == nullptr ? 0 : samples(state.format.inputs)},
            {static_cast<float*>(output), output == nullptr ? 0 : samples(state.format.outputs)},
            (flags & (paInputUnderflow | paInputOverflow | paOutputUnderflow | paOutputOverflow)) != 0);
        return paContinue;
    }

    void check(PaError error) const {
        if (error == paUnanticipatedHostError && Pa_GetLastHostErrorInfo()->errorCode == -EBUSY) {
            error = paDeviceUnavailable;
        }
        if (error != paNoError) {
            throw Failure{card_refusal(error, card, format)};
        }
    }

    void start() {
        const Seconds latency =
            format.buffer_frames ? 2 * to_seconds(*format.buffer_frames, format.rate) : usual_latency;
        const PaStreamParameters input{card.number - 1, format.inputs, paFloat32, latency.value(), nullptr};
        const PaStreamParameters output{card.number - 1, format.outputs, paFloat32, latency.value(), nullptr};
        // JACK's period is the server's, and another size would only add delay.
        const auto frames = static_cast<unsigned long>(card.system == "JACK" ? 0 : format.buffer_frames.value_or(0));
        check(Pa_OpenStream(&stream, format.inputs > 0 ? &input : nullptr, format.outputs > 0 ? &output : nullptr,
                            format.rate.value(), frames, paNoFlag, callback, this));
        const PaStreamInfo& info = *Pa_GetStreamInfo(stream);
        // ALSA may settle for a rate near the one asked for, which would put every tone off frequency.
        check(std::abs(info.sampleRate - format.rate.value()) < 1 ? paNoError : paInvalidSampleRate);
        output_latency = Seconds{info.outputLatency};
        check(Pa_StartStream(stream));
    }
};

PortAudioSession::PortAudioSession(const std::string& client) : state_{std::make_shared<State>()} {
    state_->client = client;
    state_->self = state_;
    call(
        [](State& state) {
            set_jack_client_name(state.client);
            if (const PaError error = Pa_Initialize(); error != paNoError) {
                throw Failure{fmt::format("the sound system would not start ({}): set NATLOCK_DEBUG=1 to see why",
                                          Pa_GetErrorText(error))};
            }
            state.cards = read_cards();
        },
        opening_patience);
}

PortAudioSession::~PortAudioSession() {
    if (abandoned_) {
        return;
    }
    try {
        call(
            [](State& state) {
                Pa_Terminate(); // closes the stream too
                state.self.reset();
            },
            closing_patience);
    } catch (const std::exception&) {
        // The job is over, and the system takes the card back when the program ends.
    }
}

void PortAudioSession::call(const std::function<void(State&)>& job, Seconds patience) {
    std::packaged_task<void()> task{[job, state = state_] { job(*state); }};
    std::future<void> done = task.get_future();
    std::thread thread{std::move(task)};
    if (done.wait_for(std::chrono::duration<double>{patience.value()}) == std::future_status::timeout) {
        thread.detach();
        abandon();
        throw Failure{"the sound system does not answer: restart the sound server, or plug the card in again"};
    }
    thread.join();
    done.get();
}

const std::vector<CardInfo>& PortAudioSession::cards() const {
    return state_->cards;
}

Seconds PortAudioSession::start(const CardInfo& card, const StreamFormat& format,
                                std::shared_ptr<CardExchange> exchange) {
    state_->card = card;
    state_->format = format;
    state_->exchange = std::move(exchange);
    call(&State::start, opening_patience);
    return state_->output_latency;
}

bool PortAudioSession::stream_ended() const {
    return Pa_IsStreamActive(state_->stream) != 1; // it only reads a flag, so it cannot hang
}

std::string card_refusal(int error, const CardInfo& card, const StreamFormat& format) {
    if (error == paDeviceUnavailable) {
        return fmt::format("'{}' is busy: close the program that is using it, or share it through the sound server "
                           "with --device default",
                           card.name);
    }
    if (error == paInvalidSampleRate) {
        return fmt::format("'{}' will not run at {} Hz: {}", card.name, format.rate.value(),
                           format.rate == card.rate
                               ? "try another --rate, such as 48000 or 44100"
                               : fmt::format("leave out --rate to use its own {} Hz", card.rate.value()));
    }
    return fmt::format("'{}' would not open ({}): try another --rate or --buffer, or set NATLOCK_DEBUG=1 to see "
                       "why",
                       card.name, Pa_GetErrorText(error));
}

} // namespace natlock::app
