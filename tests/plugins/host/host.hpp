#pragma once

// A plugin host, made of JUCE's hosting classes. Only host.cpp includes JUCE, which is slow to compile.

#include "common/notes.hpp"

#include <array>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace natlock::test {

using Samples = std::vector<float>;
using Channels = std::vector<Samples>;
using WindowSize = std::array<int, 2>; ///< width and height
using plugins::Note;

inline const std::vector<std::string> all_plugins{"tone-sender", "tone-monitor", "line-equaliser", "line-simulator"};

struct ParameterInfo {
    std::string name;
    std::string unit;
    std::string id;
    float travel = 0;
    float initial_travel = 0;
};

class Plugin {
public:
    enum class Way : std::uint8_t {
        vst3,  ///< the built bundle
        direct ///< the same processor, linked into the test with no wrapper round it
    };
    struct Setup {
        double rate = 48000;
        std::size_t channels = 1;
        int block = 512;
        bool offline = false;
    };

    /// `name` is one of all_plugins.
    explicit Plugin(const std::string& name, Way way = Way::vst3);
    ~Plugin();

    [[nodiscard]] std::string name() const;
    [[nodiscard]] bool takes_notes() const;
    [[nodiscard]] bool sends_notes() const;
    [[nodiscard]] bool accepts(int inputs, int outputs) const;
    /// Word of a change comes from another thread, a little after prepare().
    [[nodiscard]] std::size_t latency() const;

    void prepare(const Setup& setup);
    void release();
    void reset();
    /// Sets a rate and a block size of 0, as some hosts do while they have no device.
    void lose_device();
    /// Selects each program, and gives their names.
    std::vector<std::string> visit_programs();
    void bypass(bool on);
    /// Gives the host a transport, which it lacks at first. With `once` it is reported for one block, as LV2 does.
    void move_transport(bool rolling, SampleCount position, bool once = false);

    /// All but the bypass.
    [[nodiscard]] std::vector<ParameterInfo> parameters() const;
    void automate(std::size_t index, float travel);
    /// Moves a parameter as the host's own controls do, with a gesture and word to all who listen.
    void turn(std::size_t index, float travel);
    /// Sets a parameter as if the text were typed into the host.
    void set(const std::string& parameter, const std::string& text);
    [[nodiscard]] std::string text(const std::string& parameter) const;
    [[nodiscard]] std::string state() const;
    void restore(const std::string& state);

    /// Passes audio through in place, in blocks of these sizes in turn, and gives the notes that come out. The
    /// notes' samples count from the start of the audio.
    std::vector<Note> run(Channels& audio, const std::vector<std::size_t>& blocks = {512},
                          const std::vector<Note>& notes = {});
    /// The same for a mono plugin.
    Samples through(Samples audio, const std::vector<std::size_t>& blocks = {512}, const std::vector<Note>& notes = {});
    /// Called just before (true) and after (false) each call of processBlock.
    std::function<void(bool)> around_block = [](bool) {};

    WindowSize open_window();
    void close_window();
    /// Gives the size that the window took.
    WindowSize resize_window(int width, int height);
    /// Lets the window and the host's timers run.
    static void idle(Seconds time);

    // These look inside the window, so they need Way::direct.
    /// The titles of the controls, in the order in which Tab visits them.
    [[nodiscard]] std::vector<std::string> tab_order() const;
    /// Types into a knob's value, and presses Enter.
    void type(const std::string& control, const std::string& text);
    /// How much brighter than its ground, from 0 to 1, a value is while it is being typed.
    double typing_contrast(const std::string& control);
    /// Presses a key, such as "cursor up", on a control. The panel gets it if the control does not use it.
    void press(const std::string& control, const std::string& key);
    /// Drags a file onto the panel.
    void drop(const std::string& path);
    /// Types a path into the file dialogue that is open, and presses one of its buttons.
    void choose_file(const std::string& path, const std::string& button);
    /// What a screen reader is told of a display.
    [[nodiscard]] std::string shown(const std::string& display) const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace natlock::test
