#include "io/card/sound_card.hpp"

#include "io/card/patience.hpp"
#include "io/system/system.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <limits>

namespace natlock::app {
namespace {

constexpr Seconds opening_patience = 10_s;
constexpr Seconds closing_patience = 3_s;
constexpr Seconds longest_wait = 50_ms;
/// A card that has not called for this long, or for three buffers, has gone. Waits are counted, so time spent suspended
/// does not add to it.
constexpr Seconds vanishing_time = 1.5_s;
constexpr Seconds settling_time = 0.5_s;
/// Half a picture, so that the ends of the loop keep their pace in a gap.
constexpr Seconds gap_step = 20_ms;
/// A card's first block began before it arrives, so a gap in the input is filled this far, and a buffer, behind the
/// clock.
constexpr Seconds gap_lag = 200_ms;

template <class Job>
auto open_patiently(Job job) {
    auto result = start_apart(std::move(job));
    if (!finishes_within(result, opening_patience)) {
        throw Failure{"the sound system does not answer: restart the sound server, or plug the card in again"};
    }
    return result.get();
}

Seconds between(CardExchange::Clock::time_point start, CardExchange::Clock::time_point end) {
    return Seconds{std::chrono::duration<double>{end - start}.count()};
}

} // namespace

std::vector<CardInfo> list_cards() {
    return open_patiently(survey_cards);
}

SoundCard::SoundCard(const CardChoice& choice, const CardUse& use)
    : route_{open_patiently([choice, use] { return std::make_shared<CardRoute>(choice, use); })},
      news_{choice.reconnect} {}

SoundCard::~SoundCard() {
    try {
        gap_.reset();
        release_within(std::move(connection_.stream), closing_patience);
        release_within(std::move(route_), closing_patience);
    } catch (const std::exception&) {
        // The job is over, and the system takes the card back when the program ends.
    }
}

std::function<std::shared_ptr<CardExchange>()> SoundCard::exchange_maker() const {
    // An exchange may outlive the renderer, but by then it is held or detached.
    return
        [rate = rate(), inputs = static_cast<std::size_t>(inputs()), outputs = static_cast<std::size_t>(outputs()),
         renderer = std::cref(renderer_)] { return std::make_shared<CardExchange>(rate, inputs, outputs, renderer); };
}

void SoundCard::run(std::optional<Seconds> length, Renderer renderer, const std::function<bool()>& step) {
    const SampleCount end = length ? to_samples(*length, rate()) : std::numeric_limits<SampleCount>::max();
    renderer_ = std::move(renderer);
    connection_.exchange = exchange_maker()();
    catch_stop_signals();
    try {
        connection_.stream =
            open_patiently([route = route_, exchange = connection_.exchange] { return route->open(exchange); });
        bool lost = false;
        do {
            if (lost) {
                begin_gap();
            }
            const SampleCount most = std::clamp<SampleCount>(end - position_, 0, to_samples(1_s, rate()));
            in_gap_ = gap_.has_value();
            in_gap_ ? follow_clock(most) : follow_card(most);
            lost = !gap_ && stopped_ && !connection_.exchange->has_input();
        } while (step() && position_ < end && (!lost || news_) && !stop_requested());
    } catch (...) {
        finish();
        throw;
    }
    finish();
    if (gap_ && gap_->search) {
        failure_ = fmt::format("'{}' had not come back when the run ended", name());
    } else if (stopped_) {
        failure_ = why_stopped();
    }
}

void SoundCard::follow_card(SampleCount most) {
    CardExchange& exchange = *connection_.exchange;
    if (!stopped_ && !exchange.has_input()) {
        wait();
    }
    const auto taken = static_cast<SampleCount>(exchange.take(heard_, static_cast<std::size_t>(most)));
    position_ += inputs() > 0 ? taken : std::min(connected_at_ + exchange.rendered_frames() - position_, most);
}

void SoundCard::begin_gap() {
    if (inputs() == 0) {
        position_ = connected_at_ + connection_.exchange->rendered_frames();
    }
    ++gaps_;
    gap_ = {position_, connection_.exchange->latest(),
            std::make_unique<CardSearch>(route_, std::move(connection_.stream), exchange_maker())};
    news_(elapsed(), fmt::format("'{}' has stopped: waiting for it to come back", name()));
}

void SoundCard::follow_clock(SampleCount most) {
    if (gap_->search) {
        if (std::optional<CardConnection> found = gap_->search->wait(gap_step)) {
            earlier_xruns_ = xruns();
            connection_ = std::move(*found);
            gap_->search.reset();
            stopped_ = false;
            waited_ = 0_s;
        } else if (const std::optional<std::string> obstacle = gap_->search->take_obstacle()) {
            news_(elapsed(), "still waiting: " + *obstacle);
        }
    }
    // Input resumes with the first sample that the card gave, and output now.
    const bool back = !gap_->search;
    Seconds length = between(gap_->start_time, CardExchange::Clock::now());
    if (inputs() > 0) {
        length = back ? between(gap_->start_time, connection_.exchange->began())
                      : length - gap_lag - to_seconds(plan().buffer_frames.value_or(0), rate());
    }
    const SampleCount due = std::max<SampleCount>(gap_->start + to_samples(length, rate()) - position_, 0);
    const SampleCount count = std::min(due, most);
    for (std::vector<float>& channel : heard_) {
        channel.assign(static_cast<std::size_t>(count), 0);
    }
    if (outputs() > 0) {
        unplayed_.assign(static_cast<std::size_t>(count * outputs()), 0);
        renderer_(unplayed_);
    }
    position_ += count;
    gap_samples_ += count;
    if (back && count == due) {
        connected_at_ = position_;
        connection_.exchange->hold(false);
        news_(elapsed(), fmt::format("'{}' is back, after a gap of {}", name(),
                                     clock_text(to_seconds(position_ - gap_->start, rate()))));
        gap_.reset();
    }
}

void SoundCard::check() const {
    if (!failure_.empty()) {
        throw Failure{failure_};
    }
}

std::int64_t SoundCard::xruns() const {
    return earlier_xruns_ + (connection_.exchange ? connection_.exchange->xruns() : 0);
}

std::string SoundCard::xrun_advice() const {
    if (plan().card().system == jack_system) {
        return "a longer JACK period helps";
    }
    if (outputs() == 0) {
        return "the machine stalled for longer than the card's buffer lasts";
    }
    const int larger = std::max(2 * plan().buffer_frames.value_or(0), 2 * usual_buffer_frames(rate()));
    return larger > most_buffer_frames ? "the machine is too busy"
                                       : fmt::format("try --buffer {}", std::bit_ceil(static_cast<unsigned>(larger)));
}

std::string SoundCard::why_stopped() {
    const bool two = outputs() > 0 && plan().output.card.name != name();
    const std::string card = two ? fmt::format("'{}' or '{}'", name(), plan().output.card.name) : "'" + name() + "'";
    bool is_there = false;
    if (release_within(std::move(connection_.stream), lost_stream_patience)) {
        auto present = start_apart([route = route_] { return route->is_present(); });
        is_there = finishes_within(present, lost_stream_patience) && present.get();
    }
    if (!is_there) {
        return card + " has stopped: it was unplugged, or its sound server has gone; bring it back and start again";
    }
    if (const std::optional<int> buffer = plan().buffer_frames; buffer && *buffer < usual_buffer_frames(rate())) {
        return fmt::format("{} is there, but cannot keep going with --buffer {}: give a larger one, or leave it out",
                           card, *buffer);
    }
    return card +
           " has stopped, though it is there: its driver stalled, or its sound server paused or restarted; start again";
}

void SoundCard::wait() {
    CardExchange& exchange = *connection_.exchange;
    waited_ = exchange.wait(longest_wait) ? 0_s : waited_ + longest_wait;
    const Seconds buffers = 3 * to_seconds(plan().buffer_frames.value_or(0), rate());
    const bool settled = to_seconds(exchange.frames(), rate()) > settling_time + buffers;
    if (waited_ >= std::max(settled ? vanishing_time : card_starting_time, buffers) ||
        (exchange.frames() > 0 && waited_ > 0_s && connection_.stream->ended())) {
        stopped_ = true;
        exchange.detach();
    }
}

void SoundCard::finish() {
    CardExchange& exchange = *connection_.exchange;
    exchange.fade();
    if (outputs() > 0 && connection_.stream && !gap_) {
        const Seconds latency = std::clamp(connection_.stream->output_latency(), 0_s, 1_s);
        while (!stopped_ && exchange.frames() > 0 &&
               exchange.silent_frames() < to_samples(latency + longest_wait, rate())) {
            wait();
        }
    }
    exchange.detach();
}

} // namespace natlock::app
