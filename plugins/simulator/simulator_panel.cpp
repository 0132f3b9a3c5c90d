#include "common/plugins.hpp"
#include "panel/panel.hpp"
#include "simulator/simulator.hpp"

#include <fmt/format.h>

namespace natlock::plugins {
namespace {

class SimulatorPanel final : public Panel {
public:
    SimulatorPanel(Processor& processor, Simulator& simulator)
        : Panel{processor, "model of a control circuit", 742}, simulator_{simulator} {
        section("Preset", {42, 72, 816, 104});
        const int pitch = 800 / static_cast<int>(Simulator::preset_count);
        mount_keys(simulator.preset, {50, 82, pitch, 36}, {pitch, 0});
        mount<Message>({53, 122, 694, 44}, "Circuit", [this] { return description(); });
        mount<Key>({750, 120, 100, 48}, "Back to preset", [this] { clear_changes(); });

        // The impairments fill the rack in the order in which the simulator lists them.
        knobs("Response", 0, 0, 6);
        knobs("Frequency", 0, 6, 2);
        knobs("Delay", 1, 0, 3);
        knobs("Noise", 1, 3, 3);
        knobs("Clipping and G.711", 1, 6, 2, 1);
        mount_keys(simulator.companding, slot(1, 7).reduced(6, 0).withHeight(27), {0, 26});
        knobs("Hits", 2, 0, 6);
        knobs("Whistle", 2, 6, 2);
        knobs("Room", 3, 0, 2);
        knobs("Wow", 3, 2, 2);
        knobs("Reference", 3, 4, 4, 0);
        mount<Knob>(slot(3, 4), parameter(simulator.level));
        mount<Knob>(slot(3, 5), parameter(simulator.seed));
        mount<Message>(slot(3, 6).getUnion(slot(3, 7)).reduced(8, 2), "Reference", [] {
            return "Noise, hum, clicks and the whistle are set against a tone sent at this level. The seed chooses the "
                   "faults and the room.";
        });
    }

private:
    static Place slot(int row, int column) { return {42 + 103 * column, 202 + 138 * row, 95, 106}; }

    /// A section some slots wide, with the next impairments in all of them or in the first few.
    void knobs(std::string_view title, int row, int column, int slots, std::optional<int> filled = {}) {
        const Place place = slot(row, column).getUnion(slot(row, column + slots - 1));
        section(title, place.expanded(0, 8).withTrimmedTop(-1));
        for (int index = 0; index < filled.value_or(slots); ++index) {
            const Simulator::Impairment& impairment = simulator_.impairments.at(mounted_++);
            mount<Knob>(slot(row, column + index), parameter(impairment.setting),
                        [this, &impairment] { return impairment.read(simulator_.chosen_preset().settings); });
        }
    }

    [[nodiscard]] std::vector<const Setting*> changes() const {
        std::vector<const Setting*> changed;
        for (const Simulator::Impairment& impairment : simulator_.impairments) {
            changed.push_back(&impairment.setting);
        }
        changed.push_back(&simulator_.companding);
        std::erase_if(changed, [](const Setting* setting) { return setting->position() == 0; });
        return changed;
    }

    void clear_changes() {
        for (const Setting* setting : changes()) {
            parameter(*setting).click_to(0);
        }
    }

    [[nodiscard]] std::string description() const {
        const std::string_view text = simulator_.chosen_preset().description;
        const std::size_t count = changes().size();
        return fmt::format("{}{}.\nValues in brackets are the preset's. {}", capitals(text.substr(0, 1)),
                           text.substr(1),
                           count == 0   ? "Turn a knob to override one."
                           : count == 1 ? "One is overridden."
                                        : fmt::format("{} are overridden.", count));
    }

    const Simulator& simulator_;
    std::size_t mounted_ = 0;
};

} // namespace

juce::AudioProcessor* new_simulator() {
    return new_processor<Simulator, SimulatorPanel>();
}

} // namespace natlock::plugins
