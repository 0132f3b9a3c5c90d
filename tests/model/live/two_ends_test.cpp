#include "tests/model/live/two_ends.hpp"
#include "tests/support/catch.hpp"

#include <algorithm>

using namespace natlock;
using namespace natlock::live;
using namespace natlock::test;

namespace {

/// Judged at the source, which sees every picture.
void check_locked_since(const TwoEnds& ends, Seconds latest) {
    const LoopStatus& status = ends.source->status();
    const std::optional<LockRun> run = status.lock.run();
    REQUIRE(run);
    CHECK(run->start <= latest);
    CHECK(run->largest.timing_error <= 68_ns);
    CHECK(run->largest.phase_error.value() <= 2.8_deg);
    CHECK(status.lock.state() == LockState::locked);
}

LineSettings room_preset() {
    const std::span<const LinePreset> all = line_presets();
    return std::find_if(all.begin(), all.end(), [](const LinePreset& one) { return one.name == "room"; })->settings;
}

TwoEndsSettings across(const LineSettings& room) {
    return {.line_delay = 60_ms, .line = room, .decoder = {.look_ahead = 200_ms}};
}

constexpr int rooms = 30;

/// Those that lock within 30 s, and hold to 120 s.
int rooms_that_lock(Decibels direct_to_reverberant) {
    int locked = 0;
    LineSettings room = room_preset();
    room.direct_to_reverberant = direct_to_reverberant;
    for (room.seed = 1; room.seed <= rooms; ++room.seed) {
        TwoEnds ends{across(room)};
        ends.run(120_s);
        const std::optional<LockRun> run = ends.source->status().lock.run();
        locked += run && run->start <= 30_s ? 1 : 0;
    }
    return locked;
}

std::vector<PictureReport> reports_from(const std::vector<float>& heard, Hertz rate, std::size_t block) {
    SourceEnd end{1, 1, {}, rate};
    std::vector<PictureReport> reports;
    for (std::span<const float> rest{heard}; !rest.empty(); rest = rest.subspan(std::min(block, rest.size()))) {
        end.process(rest.first(std::min(block, rest.size())),
                    [&](const PictureReport& report) { reports.push_back(report); });
    }
    return reports;
}

void append(std::vector<float>& samples, Encoder& encoder, Command command, std::size_t length) {
    samples.resize(samples.size() + length);
    encoder.select(command);
    encoder.process(std::span{samples}.last(length));
}

} // namespace

TEST_CASE("Two ends lock in 30 s from 0.5 ms and 90 degrees, and stay locked") {
    const auto [name, settings] = GENERATE(table<std::string, TwoEndsSettings>({
        {"alike", {}},
        {"48 and 44.1 kHz", {.sender = {48_kHz, 30_ppm, 256}, .receiver = {44.1_kHz, -40_ppm, 1024}}},
        {"long buffers", {.sender = {.block = 683}, .receiver = {.block = 683}, .line_delay = 100_ms}},
        {"a fifth lost", {.network = {.loss = 0.2}}},
        {"a third repeated", {.network = {.jitter = 20_ms, .repeats = 0.33}}},
        {"late and reordered", {.network = {.delay = 50_ms, .jitter = 150_ms}}},
        {"all at once",
         {.receiver = {.offset = 100_ppm}, .network = {.delay = 20_ms, .jitter = 60_ms, .loss = 0.1, .repeats = 0.1}}},
    }));
    INFO(name);
    TwoEnds ends{settings};
    ends.run(90_s);
    check_locked_since(ends, 30_s);
    CHECK(ends.mixing_point->status().lock.state() == LockState::locked);
}

TEST_CASE("With 200 ms of look-ahead, the source locks from a loudspeaker across a room", "[room]") {
    TwoEnds ends{across(room_preset())};
    ends.run(120_s);
    check_locked_since(ends, 30_s);
    CHECK(rooms_that_lock(6_dB) == rooms);
}

TEST_CASE("How many rooms lock with the microphone further away", "[.][room]") {
    WARN("figure: " << rooms_that_lock(3_dB) << " of " << rooms << " rooms at 3 dB");
}

TEST_CASE("The source locks with half of its reports lost") {
    // The mixing point's own lamp flickers, as five in a row are often missing.
    TwoEnds ends{{.network = {.loss = 0.5}}};
    ends.run(90_s);
    check_locked_since(ends, 30_s);
}

TEST_CASE("The pictures that slip between two cards do no harm") {
    // At 100 ppm a picture slips every 400 s.
    const FrequencyOffset offset = GENERATE(100_ppm, -100_ppm);
    TwoEndsSettings settings{.receiver = {11.025_kHz, offset, 128}, .network = {.jitter = 5_ms, .loss = 0.01}};
    settings.source.drift = 30_ppb;
    TwoEnds ends{settings};
    ends.run(900_s);
    check_locked_since(ends, 60_s);
    CHECK(abs(ends.source->source().oscillator_offset()) < 2 * OscillatorCorrection::step());
}

TEST_CASE("The offset of a card is not taken for drift") {
    TwoEnds ends{{.receiver = {.offset = 100_ppm}, .source = {}}};
    ends.run(450_s);
    check_locked_since(ends, 40_ms);
    CHECK(ends.source->source().oscillator_offset() == 0_ppb);
    CHECK(ends.source->source().timing_error() == 0_s);
}

TEST_CASE("Both ends show the delay of the loop") {
    const Seconds line_delay = GENERATE(20_ms, 300_ms, 3_s);
    TwoEnds ends{{.line_delay = line_delay, .network = {.delay = 30_ms}}};
    ends.run(30_s);
    // To the two circuits add the decoder's 5 ms, a block at each card, and up to a picture's wait at each end.
    const Seconds least = line_delay + 30_ms;
    for (const LoopStatus& status : {ends.mixing_point->status(), ends.source->status()}) {
        REQUIRE(status.loop_delay);
        CHECK(*status.loop_delay >= least - 20_ms);
        CHECK(*status.loop_delay <= least + 105_ms);
    }
}

TEST_CASE("The mixing point says when the delay is too long, and not when the line is merely broken") {
    const bool late = GENERATE(true, false);
    TwoEnds ends{{.network = {.delay = late ? 5_s : 20_ms, .jitter = 60_ms, .loss = 0.1},
                  .source = {.timing_error = 1_ms, .drift = GENERATE(15_ppb, 300_ppb)}}};
    ends.cable_cut = !late;
    ends.run(120_s);
    CHECK(ends.mixing_point->status().delay_too_long == late);
    CHECK_FALSE(ends.mixing_point->status().loop_delay);
    CHECK(abs(ends.source->source().oscillator_correction().correction()) < 3 * OscillatorCorrection::step());
}

TEST_CASE("Without the audio the source runs free, and with it again it relocks") {
    TwoEnds ends{{}};
    ends.cable_cut = true;
    ends.settings.source.drift = 20_ppb;
    ends.restart_source();
    ends.run(10_s);
    CHECK(ends.source->status().command == Command::no_tone);
    // 20 ppb for 10 s gains 200 ns.
    CHECK_THAT(ends.source->source().timing_error() / 1_ns, WithinAbs(500'000 - 200, 1));

    ends.cable_cut = false;
    ends.run(60_s);
    check_locked_since(ends, 60_s);

    ends.cable_cut = true;
    ends.run(1_s);
    const Source before = ends.source->source();
    ends.run(59_s);
    CHECK(ends.source->source().drive_unit().advance() == before.drive_unit().advance());
    CHECK(ends.source->source().phase_shifter().advance() == before.phase_shifter().advance());

    ends.cable_cut = false;
    ends.run(60_s);
    check_locked_since(ends, 160_s);
    const LockHistory history = ends.source->status().lock.history().value();
    CHECK(history.first_lock < 60_s);
    CHECK(history.losses == 1);
    // 20 ppb is not a whole number of oscillator steps: at least 0.3 ppb is left, which turns the phase 0.5° a second.
    CHECK(history.largest.phase_error.value() > 25_deg);
    CHECK(history.pictures_outside > 50 * 25);
}

TEST_CASE("Without reports the mixing point sends Normal") {
    TwoEnds ends{{.network = {.loss = 1}, .source = {.timing_error = 10_ms}}};
    ends.run(2_s);
    CHECK(ends.source->status().command == Command::normal);
    CHECK(ends.source->source().timing_error() == 10_ms);

    ends.settings.network.loss = 0;
    ends.run(5_s);
    REQUIRE(ends.source->status().command == Command::fast_advance);

    ends.settings.network.loss = 1;
    ends.run(400_ms);
    CHECK(ends.source->status().command == Command::normal);
    ends.run(2_s);
    CHECK(ends.mixing_point->status().lock.state() == LockState::no_syncs);
}

TEST_CASE("Either end can be restarted") {
    TwoEnds ends{{}};
    ends.run(GENERATE(2_s, 35_s));
    SECTION("the source") {
        ends.settings.source = {.timing_error = -0.3_ms, .phase_error = -120_deg};
        ends.restart_source();
        ends.run(60_s);
        check_locked_since(ends, 30_s);
    }
    SECTION("the mixing point") {
        ends.restart_mixing_point();
        ends.run(70_s);
        check_locked_since(ends, 32_s);
    }
}

TEST_CASE("A source obeys for as long as it is told, however its input is cut") {
    const Hertz rate = 44.1_kHz;
    Encoder encoder{rate};
    std::vector<float> heard;
    append(heard, encoder, Command::normal, 44100);
    append(heard, encoder, Command::fast_advance, 44100);
    append(heard, encoder, Command::normal, 44100);

    const std::vector<PictureReport> reports = reports_from(heard, rate, heard.size());
    REQUIRE(reports.size() == 75);
    // GE1/520: a field of 20 ms in 111.76 s. The decoder may take a millisecond longer over one edge than the other.
    CHECK_THAT(reports.back().timing_error / 1_us, WithinAbs(-20'000 / 111.76, 0.3));
    for (const std::size_t block : {1U, 441U, 1000U}) {
        const std::vector<PictureReport> cut = reports_from(heard, rate, block);
        REQUIRE(cut.size() == reports.size());
        CHECK(to_datagram(cut.back()) == to_datagram(reports.back()));
    }
}
