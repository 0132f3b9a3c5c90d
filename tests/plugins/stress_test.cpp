// Hosts that do several things at once, or in an odd order.
#include "tests/plugins/screen.hpp"
#include "tests/plugins/signals.hpp"

#include <atomic>
#include <clocale>
#include <thread>

using namespace natlock;
using namespace natlock::test;

namespace {

/// Does something again and again on another thread, from before the constructor ends.
class Meanwhile {
public:
    explicit Meanwhile(const std::function<void()>& action)
        : thread_{[this, action] {
              for (; !finished_; sleep_for(2_ms)) {
                  action();
                  ++turns_;
              }
          }} {
        eventually([this] { return turns_ > 0; });
    }
    ~Meanwhile() {
        finished_ = true;
        thread_.join();
    }

    [[nodiscard]] int turns() const { return turns_; }

private:
    std::atomic<bool> finished_ = false;
    std::atomic<int> turns_ = 0;
    std::thread thread_;
};

/// One block of noise after every parameter has jumped. Gives whether the output is sound.
bool play_shaken(Plugin& plugin, std::mt19937& random) {
    shake(plugin, random);
    return all_sound({plugin.through(noise(32, random))});
}

} // namespace

TEST_CASE("a window opens, resizes and closes while audio, automation and state changes go on") {
    const Screen screen;
    const std::string name = GENERATE(from_range(all_plugins));
    CAPTURE(name);
    setenv("LC_ALL", "C.UTF-8", 1); // The user's locale, which this host has not taken up.
    const std::string locale = std::setlocale(LC_ALL, nullptr);
    Plugin plugin{name};
    plugin.prepare({});
    const std::string state = plugin.state();
    const std::size_t count = plugin.parameters().size();
    std::atomic<bool> sound = true;
    std::mt19937 random{7};
    const Meanwhile audio{[&] { sound = play_shaken(plugin, random) && sound; }};

    const auto [width, height] = plugin.open_window();
    CHECK(width == 900);
    plugin.restore(state);
    for (std::mt19937 hand{8}; audio.turns() < 200; Plugin::idle(2_ms)) {
        plugin.turn(hand() % count, std::uniform_real_distribution{0.0F, 1.0F}(hand));
    }
    const auto larger = plugin.resize_window(width * 3 / 2, height * 3 / 2);
    // JUCE keeps the shape in floating point, and rounds up.
    CHECK(std::abs(larger[0] - width * 3 / 2) <= 1);
    CHECK(std::abs(larger[1] - height * 3 / 2) <= 1);
    plugin.close_window();
    CHECK(plugin.open_window() == larger);
    CHECK(std::abs(plugin.resize_window(10, 10)[0] - width * 7 / 10) <= 1);
    plugin.close_window();
    CHECK(sound);
    CHECK(std::setlocale(LC_ALL, nullptr) == locale);
}

TEST_CASE("parameters can be read from another thread while a window is opened, automated and closed") {
    const Screen screen;
    Plugin plugin{"tone-sender"};
    plugin.prepare({});
    std::mt19937 random{12};
    std::atomic<bool> sound = true;
    const Meanwhile audio{[&] { sound = play_shaken(plugin, random) && sound; }};
    // Not their texts: for those JUCE 7.0.5's host takes a lock that has a race of its own.
    const Meanwhile reader{[&] { sound = plugin.parameters().size() == 5 && sound; }};
    for (std::mt19937 hand{13}; const int round : {1, 2, 3, 4, 5}) {
        plugin.open_window();
        for (int turn = 0; turn < 100 * round; ++turn) {
            plugin.turn(hand() % 5, std::uniform_real_distribution{0.0F, 1.0F}(hand));
        }
        plugin.close_window();
        CHECK(eventually([&, before = reader.turns()] { return reader.turns() > before; }));
    }
    CHECK(sound);
}

TEST_CASE("state may be saved and restored on another thread, while the window is open and audio goes on") {
    const Screen screen;
    const std::string name = GENERATE(from_range(all_plugins));
    CAPTURE(name);
    Plugin plugin{name, Plugin::Way::direct};
    put_to_work(plugin);
    plugin.prepare({});
    plugin.open_window();
    const std::string state = plugin.state();
    std::atomic<bool> sound = true;
    {
        std::mt19937 random{9};
        const Meanwhile audio{[&] { sound = play_shaken(plugin, random) && sound; }};
        const Meanwhile session{[&] { plugin.restore(plugin.state()); }};
        while (std::min(audio.turns(), session.turns()) < 100) {
            Plugin::idle(10_ms);
        }
    }
    CHECK(sound);
    plugin.restore(state);
    CHECK(plugin.state() == state);
}

TEST_CASE("a window opens before any audio, after it is released, and with a sample rate of 0") {
    const Screen screen;
    const std::string name = GENERATE(from_range(all_plugins));
    const auto way = GENERATE(Plugin::Way::vst3, Plugin::Way::direct);
    CAPTURE(name, way);
    Plugin plugin{name, way};
    const auto size = plugin.open_window();
    plugin.close_window();
    plugin.prepare({});
    plugin.release();
    plugin.lose_device();
    CHECK(plugin.open_window() == size);
    if (way == Plugin::Way::direct) {
        CHECK(plugin.shown("Status") == "NO AUDIO");
    }
}

TEST_CASE("choosing a program changes nothing") {
    Plugin plugin{GENERATE(from_range(all_plugins))};
    put_to_work(plugin);
    const auto texts = all_texts(plugin);
    CHECK(plugin.visit_programs().size() <= 1);
    CHECK(all_texts(plugin) == texts);
}
