#include "io/system/jack.hpp"

#ifdef NATLOCK_HAS_JACK

#include "io/system/posix/posix.hpp"

#include <fmt/format.h>
#include <jack/jack.h>
#if __has_include(<pa_jack.h>)
#include <pa_jack.h>
#endif

#include <algorithm>
#include <cerrno>
#include <fcntl.h>
#include <sys/file.h>
#include <thread>
#include <utility>

namespace natlock::app {
namespace {

struct JackClientCloser {
    void operator()(jack_client_t* client) const { jack_client_close(client); }
};
using JackClient = std::unique_ptr<jack_client_t, JackClientCloser>;

/// While a client joins, JACK 2 gives it a socket in this folder that bears its name but not its server's. Two of one
/// name that join two servers at once may fail or hang, so ours take turns. The wait is limited, since the holder may
/// be stuck on a frozen server.
Descriptor lock_jack_sockets() {
    using namespace std::chrono_literals;
    Descriptor folder = owning(open("/dev/shm", O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    const auto deadline = std::chrono::steady_clock::now() + 2s;
    while (flock(number_of(folder), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK &&
           std::chrono::steady_clock::now() < deadline) {
        std::this_thread::sleep_for(5ms);
    }
    return folder;
}

JackClient join_jack(const std::string& name) {
    const Descriptor lock = lock_jack_sockets();
    jack_status_t status{};
    return JackClient{jack_client_open(name.c_str(), JackNoStartServer, &status)};
}

std::string owner_of_port(const std::string& port) {
    return port.substr(0, port.find(':'));
}

/// The full names of the audio ports that have these flags.
std::vector<std::string> jack_ports(jack_client_t* client, unsigned long flags) {
    std::vector<std::string> ports;
    if (const char** names = jack_get_ports(client, nullptr, JACK_DEFAULT_AUDIO_TYPE, flags)) {
        for (const char* const* name = names; *name != nullptr; ++name) {
            ports.emplace_back(*name);
        }
        jack_free(static_cast<void*>(names));
    }
    return ports;
}

/// A card's inputs are ports that put sound out, into the server.
std::vector<std::string> ports_of_card(jack_client_t* client, const std::string& card, Direction direction) {
    auto ports = jack_ports(client, direction == Direction::input ? JackPortIsOutput : JackPortIsInput);
    std::erase_if(ports, [&](const std::string& port) { return owner_of_port(port) != card; });
    return ports;
}

class JackStream final : public CardStream {
public:
    JackStream(const StreamPlan& plan, std::shared_ptr<CardExchange> exchange)
        : exchange_{std::move(exchange)}, client_{join_jack(plan.client)} {
        if (!client_) {
            throw CardAbsent{plan.card().name};
        }
        jack_client_t* client = client_.get();
        CardInfo card = plan.card();
        card.rate = Hertz{static_cast<double>(jack_get_sample_rate(client))};
        if (card.rate != plan.rate) {
            throw Failure{wrong_rate_text(card, plan.rate)};
        }
        block_frames_ = jack_get_buffer_size(client);
        add_ports(input_, plan.input, Direction::input);
        add_ports(output_, plan.output, Direction::output);
        set_callbacks();
        if (jack_activate(client) != 0) {
            throw CardAbsent{card.name};
        }
        for (const Link& link : input_.links) {
            connect(link.theirs, link.ours);
        }
        jack_latency_range_t latency{};
        for (const Link& link : output_.links) {
            connect(link.ours, link.theirs);
            jack_port_get_latency_range(link.theirs, JackPlaybackLatency, &latency);
        }
        output_latency_ = to_seconds(latency.max, plan.rate);
        connected_ = true;
    }

    JackStream(const JackStream&) = delete;
    JackStream& operator=(const JackStream&) = delete;
    /// JACK cancels its thread on closing, which must not find it in a function that cannot throw.
    ~JackStream() override { ended_ = true; }

    [[nodiscard]] bool ended() const override { return ended_; }
    [[nodiscard]] Seconds output_latency() const override { return output_latency_; }

private:
    struct Link {
        jack_port_t* ours;
        jack_port_t* theirs;
    };
    struct Side {
        std::vector<Link> links;
        std::vector<float> frames; ///< interleaved
    };

    void add_ports(Side& side, const StreamSide& wanted, Direction direction) {
        if (wanted.channels == 0) {
            return;
        }
        const std::vector<std::string> ports = ports_of_card(client_.get(), wanted.card.name, direction);
        if (ports.empty()) {
            throw CardAbsent{wanted.card.name};
        }
        check_channel(wanted.card, direction, static_cast<int>(ports.size()), wanted.channels);
        const bool input = direction == Direction::input;
        for (std::size_t index = 0; index < static_cast<std::size_t>(wanted.channels); ++index) {
            const Link link{jack_port_register(client_.get(), fmt::format("{}_{}", input ? "in" : "out", index).c_str(),
                                               JACK_DEFAULT_AUDIO_TYPE, input ? JackPortIsInput : JackPortIsOutput, 0),
                            jack_port_by_name(client_.get(), ports[index].c_str())};
            if (link.theirs == nullptr) {
                throw CardAbsent{wanted.card.name};
            }
            if (link.ours == nullptr) {
                throw Failure{"the JACK server has no room for another port: raise its --port-max"};
            }
            side.links.push_back(link);
        }
        side.frames.resize(side.links.size() * block_frames_);
    }

    void set_callbacks() {
        jack_set_process_callback(
            client_.get(),
            [](jack_nframes_t frames, void* self) {
                static_cast<JackStream*>(self)->process(frames);
                return 0;
            },
            this);
        jack_set_xrun_callback(
            client_.get(),
            [](void* self) {
                static_cast<JackStream*>(self)->xrun_ = true;
                return 0;
            },
            this);
        jack_set_port_registration_callback(
            client_.get(),
            [](jack_port_id_t port, int registered, void* self) {
                if (registered == 0) {
                    static_cast<JackStream*>(self)->note_removal(port);
                }
            },
            this);
        jack_on_shutdown(
            client_.get(), [](void* self) { static_cast<JackStream*>(self)->ended_ = true; }, this);
    }

    void connect(const jack_port_t* from, const jack_port_t* to) {
        const int error = jack_connect(client_.get(), jack_port_name(from), jack_port_name(to));
        if (error != 0 && error != EEXIST) {
            throw Failure{fmt::format("the JACK server would not connect '{}' to '{}'", jack_port_name(from),
                                      jack_port_name(to))};
        }
    }

    /// A card can go while its server stays.
    void note_removal(jack_port_id_t id) {
        if (!connected_) {
            return;
        }
        const jack_port_t* port = jack_port_by_id(handle_, id);
        for (const Side* side : {&input_, &output_}) {
            if (std::ranges::any_of(side->links, [&](const Link& link) { return link.theirs == port; })) {
                ended_ = true;
            }
        }
    }

    void process(jack_nframes_t length) {
        const auto samples = [length](const Link& link) {
            return std::span{static_cast<float*>(jack_port_get_buffer(link.ours, length)), length};
        };
        const bool xrun = xrun_.exchange(false);
        // A connection takes effect in the cycle after the one in which it is made.
        if (!std::exchange(running_, connected_.load()) || ended_) {
            for (const Link& link : output_.links) {
                std::ranges::fill(samples(link), 0.0F);
            }
            return;
        }
        // The server may lengthen its period at any time.
        for (std::size_t done = 0; done < length; done += block_frames_) {
            const std::size_t frames = std::min(block_frames_, length - done);
            const std::size_t inputs = input_.links.size();
            const std::size_t outputs = output_.links.size();
            for (std::size_t channel = 0; channel < inputs; ++channel) {
                const std::span<const float> from = samples(input_.links[channel]).subspan(done);
                for (std::size_t frame = 0; frame < frames; ++frame) {
                    input_.frames[frame * inputs + channel] = from[frame];
                }
            }
            exchange_->transfer(std::span{input_.frames}.first(frames * inputs),
                                std::span{output_.frames}.first(frames * outputs), xrun && done == 0);
            for (std::size_t channel = 0; channel < outputs; ++channel) {
                const std::span<float> to = samples(output_.links[channel]).subspan(done);
                for (std::size_t frame = 0; frame < frames; ++frame) {
                    to[frame] = output_.frames[frame * outputs + channel];
                }
            }
        }
    }

    std::shared_ptr<CardExchange> exchange_;
    Side input_;
    Side output_;
    std::size_t block_frames_ = 0;
    Seconds output_latency_;
    bool running_ = false;
    std::atomic<bool> connected_{false};
    std::atomic<bool> xrun_{false};
    std::atomic<bool> ended_{false};
    JackClient client_;                     ///< after all that its callbacks use, so that it closes first
    jack_client_t* handle_ = client_.get(); ///< for callbacks that come while it closes
};

} // namespace

void keep_port_audio_from_jack() {
#if __has_include(<pa_jack.h>)
    // The longest name that PortAudio takes is too long for JACK.
    static const std::string name(static_cast<std::size_t>(jack_client_name_size()), '-');
    PaJack_SetClientName(name.c_str());
#endif
}

std::vector<CardInfo> list_jack_cards(const std::string& client) {
    std::vector<CardInfo> cards;
    const JackClient jack = join_jack(client);
    if (!jack) {
        return cards;
    }
    for (const std::string& port : jack_ports(jack.get(), 0)) {
        const std::string name = owner_of_port(port);
        if (std::ranges::none_of(cards, [&](const CardInfo& card) { return card.name == name; })) {
            const auto count = [&](Direction direction) {
                return static_cast<int>(ports_of_card(jack.get(), name, direction).size());
            };
            cards.push_back({0, name, jack_system, count(Direction::input), count(Direction::output),
                             Hertz{static_cast<double>(jack_get_sample_rate(jack.get()))}});
        }
    }
    return cards;
}

std::unique_ptr<CardStream> open_jack_stream(const StreamPlan& plan, std::shared_ptr<CardExchange> exchange) {
    return std::make_unique<JackStream>(plan, std::move(exchange));
}

} // namespace natlock::app

#else

namespace natlock::app {

void keep_port_audio_from_jack() {}

std::vector<CardInfo> list_jack_cards(const std::string& /*client*/) {
    return {};
}

std::unique_ptr<CardStream> open_jack_stream(const StreamPlan& plan, std::shared_ptr<CardExchange> /*exchange*/) {
    throw CardAbsent{plan.card().name};
}

} // namespace natlock::app

#endif
