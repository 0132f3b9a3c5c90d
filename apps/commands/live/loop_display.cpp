#include "commands/live/loop_display.hpp"

#include "report/terminal.hpp"
#include "report/time_of_day.hpp"

#include <fmt/format.h>

namespace natlock::app {
namespace {

constexpr std::string_view columns = "source  state     timing error  phase error  command         loop delay";

std::string signed_time_text(Seconds error) {
    return abs(error) < 1_us   ? fmt::format("{:+.1f} ns", error / 1_ns)
           : abs(error) < 1_ms ? fmt::format("{:+.3f} us", error / 1_us)
                               : fmt::format("{:+.3f} ms", error / 1_ms);
}

std::string phase_text(const Observation& picture) {
    return fmt::format("{:+.1f} deg", picture.phase_error.value_or(0_deg).value());
}

std::string delay_text(const live::LoopStatus& loop) {
    return loop.delay_too_long ? "too long" : loop.loop_delay ? fmt::format("{:.0f} ms", *loop.loop_delay / 1_ms) : "-";
}

std::string row(const live::LoopStatus& loop) {
    const bool seen = loop.picture && loop.lock.state() != LockState::no_syncs;
    const Style style = loop.lock.state() == LockState::locked ? Style::green : seen ? Style::yellow : Style::red;
    return fmt::format("{:6}  {}  {:>12}  {:>11}  {:14}  {:>10}", loop.source,
                       styled(fmt::format("{:8}", name_of(loop.lock.state())), style),
                       seen ? signed_time_text(loop.picture->timing_error) : "-",
                       seen ? phase_text(*loop.picture) : "-", name_of(loop.command), seen ? delay_text(loop) : "-");
}

} // namespace

LoopDisplay::LoopDisplay(std::string job, const SoundCard& card, bool json)
    : job_{std::move(job)}, card_{card}, json_{json} {
    if (!json && output_is_terminal()) {
        keyboard_.emplace();
    }
}

void LoopDisplay::announce_outages(std::span<const live::LoopStatus> loops) {
    feeds_.resize(loops.size());
    for (std::size_t index = 0; index < loops.size(); ++index) {
        const live::LoopStatus& loop = loops[index];
        Feed& feed = feeds_[index];
        const bool has_tone = loop.command != Command::no_tone;
        if (has_tone && loop.lock.state() != LockState::no_syncs) {
            if (feed == Feed::tone_lost || feed == Feed::reports_lost) {
                inform(fmt::format("source {}: {} back at {}", loop.source,
                                   feed == Feed::tone_lost ? "the tone is" : "its reports are",
                                   TimeOfDay::now().iso_text(1)));
            }
            feed = Feed::present;
        } else if (feed == Feed::present) {
            feed = has_tone ? Feed::reports_lost : Feed::tone_lost;
            warn(fmt::format("source {}: {} at {}", loop.source,
                             has_tone ? "its reports have stopped" : "no tone: it was lost",
                             TimeOfDay::now().iso_text(1)));
        }
    }
}

bool LoopDisplay::update(std::span<const live::LoopStatus> loops,
                         const std::function<std::vector<std::string>()>& notes) {
    announce_outages(loops);
    const Seconds now = card_.elapsed();
    if (!json_ && !has_screen() && !due_) {
        print(fmt::format("  time_s  {}  xruns  time\n", columns));
        due_ = 1_s;
    }
    if (json_ || now < due_) {
        return true;
    }
    if (keyboard_) {
        due_ = now + 80_ms;
        std::vector<std::string> lines{card_heading(job_, card_), "", ' ' + styled(columns, Style::dim)};
        for (const live::LoopStatus& loop : loops) {
            lines.push_back(' ' + row(loop));
        }
        lines.emplace_back();
        for (const std::string& note : notes()) {
            lines.push_back(' ' + note);
        }
        lines.push_back(styled(" q: quit", Style::dim));
        screen_.draw(lines);
        return !is_quit(keyboard_->key());
    }
    due_ = Seconds{std::floor(now.value()) + 1};
    for (const live::LoopStatus& loop : loops) {
        print(fmt::format("{:8.0f}  {}  {:5}  {}\n", std::floor(now.value()), row(loop), card_.xruns(),
                          TimeOfDay::now().iso_text(0)));
    }
    flush_output();
    return true;
}

std::string loop_summary(const live::LoopStatus& loop) {
    if (!loop.picture) {
        return fmt::format("Source {}: no pictures.\n", loop.source);
    }
    const std::string_view gone = loop.lock.state() == LockState::no_syncs ? "; then its reports stopped" : "";
    const std::optional<LockRun> run = loop.lock.run();
    const std::optional<LockHistory>& history = loop.lock.history();
    const std::string losses = history && history->losses > 0
                                   ? fmt::format("  First locked at {}, and lost lock {}.\n",
                                                 clock_text(history->first_lock, 1), counted(history->losses, "time"))
                                   : "";
    if (!run || (loop.lock.state() != LockState::locked && gone.empty())) {
        return fmt::format("Source {}: not locked, at {} and {}{}.\n", loop.source,
                           signed_time_text(loop.picture->timing_error), phase_text(*loop.picture), gone) +
               (loop.delay_too_long
                    ? fmt::format("  The loop delay is too long: the source answers after more than {}.\n",
                                  length_text(longest_loop_delay))
                    : "") +
               losses;
    }
    return fmt::format("Source {}: locked at {}, and held for {} within {:.0f} ns and {:.1f} deg{}.\n", loop.source,
                       clock_text(run->start, 1), clock_text(run->length, 1), run->largest.timing_error / 1_ns,
                       run->largest.phase_error.value_or(0_deg).value(), gone) +
           losses;
}

std::vector<Json::Field> loop_fields(const live::LoopStatus& loop) {
    const auto& picture = loop.picture;
    const auto lock = loop.lock.run();
    const auto& history = loop.lock.history();
    return {{"source", loop.source},
            {"state", name_of(loop.lock.state())},
            {"timing_error_ns", picture ? Json{picture->timing_error / 1_ns, 3} : Json{}},
            {"phase_error_deg", picture ? Json{picture->phase_error, 3} : Json{}},
            {"command", name_of(loop.command)},
            {"loop_delay_ms", loop.loop_delay ? Json{*loop.loop_delay / 1_ms, 0} : Json{}},
            {"lock_s", lock ? Json{lock->start, 2} : Json{}},
            {"held_s", lock ? Json{lock->length, 2} : Json{}},
            {"max_timing_error_ns", lock ? Json{lock->largest.timing_error / 1_ns, 3} : Json{}},
            {"max_phase_error_deg", lock ? Json{lock->largest.phase_error, 3} : Json{}},
            {"first_lock_s", history ? Json{history->first_lock, 2} : Json{}},
            {"lock_losses", history ? history->losses : 0},
            {"outside_limits_s",
             history ? Json{static_cast<double>(history->pictures_outside) * picture_period, 2} : Json{}},
            {"worst_timing_error_ns", history ? Json{history->largest.timing_error / 1_ns, 3} : Json{}},
            {"worst_phase_error_deg", history ? Json{history->largest.phase_error, 3} : Json{}},
            {"pictures", loop.pictures}};
}

} // namespace natlock::app
