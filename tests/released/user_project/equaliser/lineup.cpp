#include <natlock/equaliser/lineup.hpp>

#include "../checks.hpp"

using namespace natlock;

static void check() {
    static_assert(numbered(Verdict::pass, Verdict::needs_equaliser, Verdict::fail));
    static_assert(numbered(LineMeasurement::Signal::none, LineMeasurement::Signal::switched_tones,
                           LineMeasurement::Signal::sequence));
    static_assert(name_of(Verdict::pass) == "pass" && name_of(Verdict::fail) == "fail");
    static_assert(name_of(Verdict::needs_equaliser) == "needs-equaliser");
    function<std::string_view(Verdict)>(&name_of);
    function<std::optional<EqualiserDesign>(const LineMeasurement&)>(&equaliser_for);

    EXPECT(begins_with<LineFinding, Verdict, std::string, std::string, std::string>(
        &LineFinding::verdict, &LineFinding::cause, &LineFinding::reason, &LineFinding::advice));
    EXPECT(
        begins_with<ToneMeasurement, Command, Hertz, Dbfs, Decibels, std::optional<Decibels>, std::optional<Decibels>>(
            &ToneMeasurement::command, &ToneMeasurement::frequency, &ToneMeasurement::level,
            &ToneMeasurement::signal_to_noise, &ToneMeasurement::hum, &ToneMeasurement::distortion));
    EXPECT(begins_with<LineMeasurement, LineMeasurement::Signal, bool, std::optional<SampleCount>, Dbfs,
                       std::vector<ToneMeasurement>, std::vector<ResponsePoint>, std::optional<FrequencyOffset>,
                       std::optional<Hertz>, Verdict, std::vector<LineFinding>>(
        &LineMeasurement::signal, &LineMeasurement::whole, &LineMeasurement::start_sample, &LineMeasurement::sent_level,
        &LineMeasurement::tones, &LineMeasurement::response, &LineMeasurement::clock_offset, &LineMeasurement::shift,
        &LineMeasurement::verdict, &LineMeasurement::findings));
    EXPECT(LineFinding{}.verdict == Verdict::pass && ToneMeasurement{}.command == Command::no_tone);
    const LineMeasurement blank{};
    EXPECT(blank.signal == LineMeasurement::Signal::none && !blank.whole);
    EXPECT(blank.sent_level == -18_dBFS && blank.verdict == Verdict::fail);

    movable<LineupSender>(8_kHz, -6_dBFS);
    method<LineupSender, void(Dbfs) noexcept>(&LineupSender::restart);
    method<LineupSender, void(std::span<float>) noexcept>(&LineupSender::process);
    method<LineupSender, SampleCount() const noexcept>(&LineupSender::length);
    method<LineupSender, SampleCount() const noexcept>(&LineupSender::position);
    method<LineupSender, Command() const noexcept>(&LineupSender::command);
    movable<LineupMeter>(8_kHz, -6_dBFS);
    method<LineupMeter, std::optional<LineMeasurement>(std::span<const float>)>(&LineupMeter::process);
    method<LineupMeter, bool() const noexcept>(&LineupMeter::hearing_sequence);
    method<LineupMeter, LineMeasurement()>(&LineupMeter::finish);

    LineupSender sender{8_kHz};
    std::vector<float> samples(static_cast<std::size_t>(sender.length()));
    sender.process(samples);
    LineupMeter meter{8_kHz};
    meter.process(samples);
    const LineMeasurement line = meter.finish();
    EXPECT(line.verdict == Verdict::pass && line.sent_level == -18_dBFS && equaliser_for(line));
    EXPECT(line.tones.size() == 8 && near(line.tones[0].level.value(), -18, 0.01));
}

static const Run run{check};
