#include "tests/decoder/listen.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/vector_paths.hpp"

#include <natlock/coder/script_player.hpp>

#include <fmt/format.h>
#ifndef NATLOCK_NO_RAPIDCHECK
#include <rapidcheck.h>
#endif

#include <random>

namespace natlock::test {
namespace {

std::string in_full(const Transcript& transcript) {
    std::string text;
    for (const ToneChange& change : transcript.changes) {
        text += fmt::format("{} {} {} {}\n", name_of(change.command), change.start_sample, change.decided_sample,
                            change.level.value());
    }
    for (const ToneSpan& span : transcript.spans) {
        const ToneReading reading = span.reading.value_or(ToneReading{});
        text += fmt::format("{} {} {} {} {} {} {}\n", name_of(span.command), span.start_sample, span.end_sample,
                            span.decided_sample, reading.frequency.value(), reading.level.value(),
                            reading.signal_to_noise.value());
    }
    return text;
}

/// Commands and gaps, in noise.
std::vector<float> troubled_line(double rate, unsigned seed, double snr_db) {
    auto sent = random_commands(60, rate, seed, 0.04, seed % 3000);
    sent[25 + seed % 10].command = Command::no_tone;
    std::vector<float> samples = synthesise(sent, rate);
    add_noise(samples, rate, snr_db, seed);
    return samples;
}

} // namespace

#ifndef NATLOCK_NO_RAPIDCHECK

static double any_look_ahead() {
    return *rc::gen::element(0.0, 0.0, 0.0, 0.01, 0.06, 0.2, 0.2, 0.37, 1.0);
}

TEST_CASE("Any script survives a round trip") {
    CHECK(rc::check([] {
        const auto rate = static_cast<double>(*rc::gen::resize(100, rc::gen::inRange(8000, 192'001)));
        const Dbfs level{-static_cast<double>(*rc::gen::resize(100, rc::gen::inRange(0, 46)))};
        std::vector<Cue> cues;
        for (int count = *rc::gen::inRange(1, 40); count > 0; --count) {
            const auto command = static_cast<Command>(*rc::gen::resize(100, rc::gen::inRange(0, 9)));
            // The first command after silence has to be long enough to be recognised.
            const bool first = cues.empty() || cues.back().command == Command::no_tone;
            const double shortest = first ? 0.03 : 0.02;
            const SampleCount length = std::llround(rate * (shortest + *rc::gen::inRange(0, 2000) * 1e-4));
            if (cues.empty() || cues.back().command != command) {
                cues.push_back({command, length + (cues.empty() ? 0 : cues.back().end_sample)});
            }
        }
        ScriptPlayer player{cues, Hertz{rate}, level};
        std::vector<float> samples(player.length());
        player.process(samples);

        const std::vector<ToneSpan> spans = listen(samples, rate, any_look_ahead()).spans;
        RC_ASSERT(spans.size() == cues.size());
        for (std::size_t i = 0; i < cues.size(); ++i) {
            RC_ASSERT(name_of(spans[i].command) == name_of(cues[i].command));
            // The end of a fade is lost in rounding, so only a change from tone to tone is exact.
            const bool fade =
                cues[i].command == Command::no_tone || (i + 1 < cues.size() && cues[i + 1].command == Command::no_tone);
            RC_ASSERT(std::abs(spans[i].end_sample - cues[i].end_sample) <= 1 + (fade ? rate * 1e-4 : 0));
        }
    }));
}

TEST_CASE("Any block size gives identical output") {
    CHECK(rc::check([] {
        const double rate = *rc::gen::element(8000, 11025, 44100, 96000);
        const auto seed = *rc::gen::arbitrary<unsigned>();
        const std::vector<float> samples = troubled_line(rate, seed, *rc::gen::element(200, 20, 5, -6));
        const std::size_t largest = *rc::gen::element(1, 7, 256, 100'000);
        std::mt19937 random{seed};
        const double look_ahead = any_look_ahead();
        RC_ASSERT(in_full(listen(samples, rate, look_ahead, [&] { return random() % (largest + 1); })) ==
                  in_full(listen(samples, rate, look_ahead)));
    }));
}

TEST_CASE("Spans cover the input without gaps, whatever it holds") {
    CHECK(rc::check([] {
        const auto seed = *rc::gen::arbitrary<unsigned>();
        std::vector<float> samples = troubled_line(8000, seed, *rc::gen::resize(100, rc::gen::inRange(-12, 40)));
        samples.resize(seed % samples.size());
        SampleCount position = 0;
        for (const ToneSpan& span : listen(samples, 8000, any_look_ahead()).spans) {
            RC_ASSERT(span.start_sample == position);
            RC_ASSERT(span.end_sample > position);
            RC_ASSERT(span.decided_sample < static_cast<SampleCount>(samples.size()));
            position = span.end_sample;
        }
        RC_ASSERT(position == static_cast<SampleCount>(samples.size()));
    }));
}

#endif

TEST_CASE("Every vector path reads what the scalar path does") {
    const double rate = GENERATE(8000, 44100);
    const auto sent = random_commands(1000, rate, 4);
    std::vector<float> samples = synthesise(sent, rate);
    add_noise(samples, rate, GENERATE(60, 6), 4);
    const double look_ahead = GENERATE(from_range(look_aheads));
    const auto transcribe = [&] { return listen(samples, rate, look_ahead); };
    const Transcript scalar = on_path(scalar_path, transcribe);
    REQUIRE(score(sent, scalar.recorded(), rate).errors == 0);
    for (const std::int64_t path : vector_paths()) {
        const Transcript vector = on_path(path, transcribe);
        REQUIRE(vector.commands() == scalar.commands());
        for (std::size_t i = 0; i < scalar.spans.size(); ++i) {
            REQUIRE(std::abs(vector.spans[i].start_sample - scalar.spans[i].start_sample) <= 1);
            REQUIRE_THAT(vector.spans[i].reading.value().level.value(),
                         WithinAbs(scalar.spans[i].reading.value().level.value(), 0.01));
        }
    }
}

TEST_CASE("The scalar path is there to be compared with", "[.scalar]") {
    CHECK_THAT(std::string{on_path(scalar_path, vector_instruction_set)}, Catch::Matchers::Matches("SCALAR|EMU128"));
    CHECK(vector_instruction_set() != on_path(scalar_path, vector_instruction_set));
}

TEST_CASE("A decoder that has been reset is as new") {
    const std::vector<float> samples = troubled_line(8000, 1, 10);
    const double look_ahead = GENERATE(from_range(look_aheads));
    Decoder decoder{8_kHz, {.look_ahead = Seconds{look_ahead}}};
    decoder.process(troubled_line(8000, 2, 0), {});
    decoder.reset();
    Transcript again;
    const auto on_span = [&](const ToneSpan& span) { again.spans.push_back(span); };
    const auto on_change = [&](const ToneChange& change) { again.changes.push_back(change); };
    decoder.process(samples, on_change, on_span);
    decoder.finish(on_change, on_span);
    CHECK(in_full(again) == in_full(listen(samples, 8000, look_ahead)));
}

TEST_CASE("Only construction allocates") {
    Decoder decoder{8_kHz, {.look_ahead = Seconds{GENERATE(0.0, 0.03, 0.2, 1.0)}}};
    for (const double snr_db : {60, 0, -9}) {
        const std::vector<float> samples = troubled_line(8000, 3, snr_db);
        int changes = 0;
        const auto count = [&](const ToneChange&) { ++changes; };
        CHECK(count_allocations([&] {
                  decoder.process(samples, count);
                  decoder.finish(count, {});
              }) == 0);
        CHECK((changes > 0 || snr_db < 0));
    }
}

} // namespace natlock::test
