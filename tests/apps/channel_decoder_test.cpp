#include "tests/support/catch.hpp"
#include "tests/support/tone_signal.hpp"

#include "commands/decode/channel_decoder.hpp"

using namespace natlock;
using namespace natlock::app;
using namespace natlock::test;

namespace {

std::vector<ToneSpan> decode_equalised(std::vector<float> samples, Hertz rate, std::size_t block) {
    ChannelDecoder decoder{rate, {}, equaliser_by_hand(40_dB, 0_dB)};
    std::vector<ToneSpan> spans;
    const auto keep = [&](const ToneSpan& span) { spans.push_back(span); };
    for (std::span<float> rest{samples}; !rest.empty(); rest = rest.subspan(std::min(block, rest.size()))) {
        decoder.process(rest.first(std::min(block, rest.size())), {}, keep);
    }
    decoder.finish(keep);
    return spans;
}

} // namespace

TEST_CASE("Positions after an equaliser are those of the input") {
    const double rate = GENERATE(8000, 44100, 96000);
    const std::size_t block = GENERATE(7U, 100'000U);
    const std::vector<Sent> sent = random_commands(40, rate, 3);
    const std::vector<float> samples = synthesise(sent, rate, {.level_dbfs = -58});
    const std::vector<ToneSpan> spans = decode_equalised(samples, Hertz{rate}, block);
    REQUIRE(spans.size() >= sent.size());
    CHECK(spans.front().start_sample == 0);
    CHECK(spans.back().end_sample == std::ssize(samples));
    for (std::size_t i = 1; i < sent.size(); ++i) {
        const ToneSpan& span = spans[spans.size() - sent.size() + i];
        CHECK(span.command == sent[i].command);
        // The equaliser's latency, if it were left in, would be 1 ms.
        CHECK_THAT(static_cast<double>(span.start_sample - sent[i].start) / rate, WithinAbs(0, 0.15e-3));
        CHECK_THAT(span.reading.value_or(ToneReading{}).level.value(), WithinAbs(-18, 0.3));
    }
}

TEST_CASE("A change after an equaliser is announced on the sample that it names") {
    std::vector<float> samples = synthesise(random_commands(10, 48000, 4), 48000);
    ChannelDecoder decoder{48_kHz, {}, EqualiserDesign{}};
    int changes = 0;
    for (std::size_t at = 0; at < samples.size(); ++at) {
        const auto on_change = [&](const ToneChange& change) {
            CHECK(change.decided_sample == static_cast<SampleCount>(at));
            ++changes;
        };
        decoder.process(std::span{samples}.subspan(at, 1), on_change, {});
    }
    CHECK(changes == 10);
}

TEST_CASE("An input shorter than the equaliser is still covered") {
    const std::vector<ToneSpan> spans = decode_equalised(std::vector<float>(10), 48_kHz, 3);
    REQUIRE(spans.size() == 1);
    CHECK(spans[0].end_sample == 10);
    CHECK(spans[0].decided_sample < 10);
}
