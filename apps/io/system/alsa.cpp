#include "io/system/alsa.hpp"

#ifdef NATLOCK_HAS_ALSA

#include "io/system/child_process.hpp"

#include <alsa/asoundlib.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <pa_linux_alsa.h>

#include <algorithm>
#include <cstdlib>
#include <sstream>
#include <utility>

namespace natlock::app {
namespace {

/// A device that is no card, and claims this many channels, takes any number and mixes them into those that it has.
constexpr unsigned any_number_of_channels = 32;
/// Also what is taken to lie behind such a device, if it will not say.
constexpr int stereo = 2;
constexpr std::size_t longest_pactl_answer = 8192;
constexpr unsigned most_alsa_channels = 256;
/// Definitions may refer to each other in a ring.
constexpr int deepest_definition = 8;

template <class Object, auto release>
using AlsaHandle = std::unique_ptr<Object, decltype([](Object* object) { release(object); })>;
using Pcm = AlsaHandle<snd_pcm_t, snd_pcm_close>;
using AlsaControl = AlsaHandle<snd_ctl_t, snd_ctl_close>;
using AlsaConfig = AlsaHandle<snd_config_t, snd_config_unref>;

/// What one of ALSA's functions makes through its first argument: null if it fails.
template <class Handle>
Handle alsa_made(auto make, auto... arguments) {
    typename Handle::pointer object = nullptr;
    return Handle{make(&object, arguments...) < 0 ? nullptr : object};
}

/// Gives the device, or else ALSA's error.
std::pair<Pcm, int> open_pcm(const std::string& name, Direction direction, Resampling resampling) {
    snd_pcm_t* pcm = nullptr;
    const int error = snd_pcm_open(&pcm, name.c_str(),
                                   direction == Direction::input ? SND_PCM_STREAM_CAPTURE : SND_PCM_STREAM_PLAYBACK,
                                   SND_PCM_NONBLOCK | SND_PCM_NO_AUTO_CHANNELS |
                                       (resampling == Resampling::refused ? SND_PCM_NO_AUTO_RESAMPLE : 0));
    return {Pcm{error < 0 ? nullptr : pcm}, error};
}

bool is_on_card(snd_pcm_t* pcm) {
    const auto info = alsa_made<AlsaHandle<snd_pcm_info_t, snd_pcm_info_free>>(snd_pcm_info_malloc);
    return snd_pcm_info(pcm, info.get()) == 0 && snd_pcm_info_get_card(info.get()) >= 0;
}

std::string config_text(snd_config_t* parent, const char* key) {
    snd_config_t* node = nullptr;
    char* text = nullptr;
    if (snd_config_search(parent, key, &node) < 0 || snd_config_get_ascii(node, &text) < 0) {
        return {};
    }
    return AlsaHandle<char, std::free>{text}.get();
}

/// The definition of a device, followed through those that only pass the sound on.
AlsaConfig innermost_definition(const std::string& name, Direction direction) {
    const auto all = alsa_made<AlsaConfig>(snd_config_update_ref);
    const auto named = [&](const char* device) {
        snd_config_t* found = nullptr;
        return AlsaConfig{all && snd_config_search_definition(all.get(), "pcm", device, &found) >= 0 ? found : nullptr};
    };
    AlsaConfig definition = named(name.c_str());
    for (int depth = 0; definition && depth < deepest_definition; ++depth) {
        const char* other = nullptr;
        snd_config_t* inner = nullptr;
        if (snd_config_get_string(definition.get(), &other) == 0) {
            definition = named(other);
        } else if (snd_config_search(definition.get(), "slave.pcm", &inner) == 0 ||
                   snd_config_search(definition.get(), direction == Direction::input ? "capture.pcm" : "playback.pcm",
                                     &inner) == 0) {
            definition = alsa_made<AlsaConfig>(snd_config_copy, inner);
        } else {
            break;
        }
    }
    return definition;
}

/// A sink or a source of PulseAudio or PipeWire.
struct ServerNode {
    std::string interface; ///< pulse or pipewire
    std::string server;    ///< empty for the default, as is the name
    std::string name;
    bool input = false;
};

std::optional<ServerNode> node_behind(const std::string& device, Direction direction) {
    const AlsaConfig definition = innermost_definition(device, direction);
    const std::string type = definition ? config_text(definition.get(), "type") : "";
    if (type != "pulse" && type != "pipewire") {
        return std::nullopt;
    }
    ServerNode node{type, config_text(definition.get(), "server"), {}, direction == Direction::input};
    if (type == "pulse") {
        const char* usual = std::getenv(node.input ? "PULSE_SOURCE" : "PULSE_SINK");
        node.name = config_text(definition.get(), "device");
        node.name = node.name.empty() && usual != nullptr ? usual : node.name;
        return node;
    }
    const char* forced = std::getenv("PIPEWIRE_NODE");
    node.name =
        forced != nullptr ? forced : config_text(definition.get(), node.input ? "capture_node" : "playback_node");
    // PipeWire's own mixer is always that of the default, so another node is asked through its PulseAudio interface.
    return node.name.empty() || node.name == "-1" ? ServerNode{type, node.server, {}, node.input}
                                                  : ServerNode{"pulse", {}, node.name, node.input};
}

AlsaControl mixer_of(const ServerNode& node) {
    const auto settings = alsa_made<AlsaConfig>(snd_config_top);
    snd_config_t* mixer = settings.get();
    for (const char* key : {"ctl", "mixer"}) {
        snd_config_t* inner = nullptr;
        snd_config_make_compound(&inner, key, 0);
        snd_config_add(std::exchange(mixer, inner), inner);
    }
    for (const auto& [key, value] :
         {std::pair{"type", node.interface}, {"server", node.server}, {node.input ? "source" : "sink", node.name}}) {
        if (snd_config_t* setting = nullptr;
            !value.empty() && snd_config_imake_string(&setting, key, value.c_str()) == 0) {
            snd_config_add(mixer, setting);
        }
    }
    return alsa_made<AlsaControl>(snd_ctl_open_lconf, "mixer", 0, settings.get());
}

/// What pactl prints. Nothing if it is not installed.
std::string ask_pactl(const ServerNode& node, std::vector<std::string> words) {
    if (node.interface == "pulse" && !node.server.empty()) {
        words.insert(words.begin(), "--server=" + node.server);
    }
    words.insert(words.begin(), "pactl");
    const std::unique_ptr<ChildProcess> pactl = ChildProcess::start(std::move(words), InputFile{"/dev/null"});
    std::string text(longest_pactl_answer, '\0');
    text.resize(pactl ? pactl->output().read(text) : 0);
    return text;
}

/// The names of a node's channels, from "Volume: front-left: 65536 / 100% / 0.00 dB,   front-right: 65536 ...".
std::vector<std::string> positions_of(const ServerNode& node) {
    const char* usual = node.input ? "@DEFAULT_SOURCE@" : "@DEFAULT_SINK@";
    std::istringstream words{ask_pactl(
        node, {"--", node.input ? "get-source-volume" : "get-sink-volume", node.name.empty() ? usual : node.name})};
    std::vector<std::string> positions;
    for (std::string last, word; words >> word; last = word) {
        if (last.ends_with(':') && word.find_first_not_of("0123456789") == std::string::npos) {
            positions.push_back(last.substr(0, last.size() - 1));
        }
    }
    return positions;
}

/// A server's mixer has a volume for each real channel.
int channels_behind(const CardInfo& card, Direction direction) {
    const std::optional<ServerNode> node = node_behind(card.alsa_name, direction);
    const AlsaControl mixer = node ? mixer_of(*node) : nullptr;
    if (!node || !mixer) {
        return stereo;
    }
    const auto volume = alsa_made<AlsaHandle<snd_ctl_elem_info_t, snd_ctl_elem_info_free>>(snd_ctl_elem_info_malloc);
    snd_ctl_elem_info_set_interface(volume.get(), SND_CTL_ELEM_IFACE_MIXER);
    snd_ctl_elem_info_set_name(volume.get(), node->input ? "Capture Volume" : "Master Playback Volume");
    if (snd_ctl_elem_info(mixer.get(), volume.get()) < 0 || snd_ctl_elem_info_get_count(volume.get()) == 0) {
        throw CardAbsent{card.name};
    }
    const auto count = static_cast<int>(snd_ctl_elem_info_get_count(volume.get()));
    const std::vector<std::string> positions = count > stereo ? positions_of(*node) : std::vector<std::string>{};
    if (std::ssize(positions) != count) {
        return count;
    }
    if (const int unmixed = unmixed_channels(positions); unmixed > 0) {
        return unmixed;
    }
    // PipeWire takes the first two unnamed channels for left and right.
    if (positions.front().starts_with("aux") && ask_pactl(*node, {"info"}).find("PipeWire") != std::string::npos) {
        return stereo;
    }
    throw Failure{fmt::format("the sound server would mix the channels of '{}' ({}): use JACK or the card's hw: name",
                              card.name, fmt::join(positions, ", "))};
}

} // namespace

void prepare_alsa() {
    // PortAudio 19.6 aborts unless one of the devices that it tries fails to open.
    snd_config_t* devices = nullptr;
    snd_config_t* absent = nullptr;
    if (snd_config_update() >= 0 && snd_config_search(snd_config, "pcm", &devices) == 0 &&
        snd_config_make_compound(&absent, "natlock-absent", 0) == 0 && snd_config_add(devices, absent) < 0) {
        snd_config_delete(absent);
    }
}

std::string stable_alsa_name(const std::string& name) {
    if (!name.starts_with("hw:") && !name.starts_with("plughw:")) {
        return name;
    }
    const std::size_t colon = name.find(':') + 1;
    const std::size_t start = name.compare(colon, 5, "CARD=") == 0 ? colon + 5 : colon;
    const std::size_t comma = std::min(name.find(',', start), name.size());
    const auto control = alsa_made<AlsaControl>(snd_ctl_open, ("hw:" + name.substr(start, comma - start)).c_str(), 0);
    const auto info = alsa_made<AlsaHandle<snd_ctl_card_info_t, snd_ctl_card_info_free>>(snd_ctl_card_info_malloc);
    if (!control || snd_ctl_card_info(control.get(), info.get()) < 0) {
        return name;
    }
    const char* id = snd_ctl_card_info_get_id(info.get());
    const std::string rest = name.substr(comma);
    return rest.size() > 1 && rest.find_first_not_of("0123456789", 1) == std::string::npos
               ? fmt::format("{}CARD={},DEV={}", name.substr(0, colon), id, rest.substr(1))
               : name.substr(0, start) + id + rest;
}

std::optional<CardInfo> find_alsa_card(const std::string& name) {
    const auto has = [&](Direction direction) {
        const int error = open_pcm(name, direction, Resampling::allowed).second;
        return error >= 0 || error == -EBUSY || error == -EACCES ? 1 : 0;
    };
    CardInfo card{0, name, "ALSA", has(Direction::input), has(Direction::output), preferred_card_rate};
    card.alsa_name = stable_alsa_name(name);
    return card.inputs + card.outputs > 0 ? std::optional{card} : std::nullopt;
}

std::vector<int> alsa_channel_counts(const CardInfo& card, Direction direction, Hertz rate, Resampling resampling) {
    const auto [pcm, error] = open_pcm(card.alsa_name, direction, resampling);
    if (error == -EBUSY) {
        throw Failure{busy_text(card)};
    }
    if (error == -EACCES) {
        throw Failure{fmt::format("you are not allowed to use '{}': join the audio group", card.name)};
    }
    const auto formats = alsa_made<AlsaHandle<snd_pcm_hw_params_t, snd_pcm_hw_params_free>>(snd_pcm_hw_params_malloc);
    if (!pcm || snd_pcm_hw_params_any(pcm.get(), formats.get()) < 0) {
        throw CardAbsent{card.name};
    }
    unsigned most = 0;
    if (snd_pcm_hw_params_set_rate(pcm.get(), formats.get(), static_cast<unsigned>(std::lround(rate.value())), 0) < 0 ||
        snd_pcm_hw_params_get_channels_max(formats.get(), &most) < 0) {
        return {};
    }
    std::vector<int> counts;
    for (unsigned count = 1; count <= std::min(most, most_alsa_channels); ++count) {
        if (snd_pcm_hw_params_test_channels(pcm.get(), formats.get(), count) == 0) {
            counts.push_back(static_cast<int>(count));
        }
    }
    if (counts.size() >= any_number_of_channels && !is_on_card(pcm.get())) {
        return {channels_behind(card, direction)};
    }
    return counts;
}

std::shared_ptr<PaAlsaStreamInfo> alsa_stream_info(const std::string& name) {
    auto info = std::make_shared<PaAlsaStreamInfo>();
    PaAlsa_InitializeStreamInfo(info.get());
    info->deviceString = name.c_str();
    return info;
}

void set_alsa_periods(int periods) {
    PaAlsa_SetNumPeriods(periods);
}

} // namespace natlock::app

#else

namespace natlock::app {

void prepare_alsa() {}

std::string stable_alsa_name(const std::string& name) {
    return name;
}

std::optional<CardInfo> find_alsa_card(const std::string& /*name*/) {
    return std::nullopt;
}

std::vector<int> alsa_channel_counts(const CardInfo& card, Direction /*direction*/, Hertz /*rate*/,
                                     Resampling /*resampling*/) {
    throw CardAbsent{card.name};
}

std::shared_ptr<PaAlsaStreamInfo> alsa_stream_info(const std::string& /*name*/) {
    return nullptr;
}

void set_alsa_periods(int /*periods*/) {}

} // namespace natlock::app

#endif
