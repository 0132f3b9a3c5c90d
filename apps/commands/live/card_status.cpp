#include "commands/live/card_status.hpp"

#include "report/number_format.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

namespace natlock::app {

std::string card_heading(std::string_view job, const SoundCard& card) {
    const std::int64_t xruns = card.xruns();
    return fmt::format(" {}   {}   {}   {} Hz   {}", styled(job, Style::bold), clock_text(card.elapsed(), 0),
                       xruns > 0 ? styled(counted(xruns, "xrun"), Style::red) : counted(xruns, "xrun"),
                       card.rate().value(), printable(card.name()));
}

void conclude(const SoundCard& card) {
    flush_output();
    if (card.xruns() > 0) {
        warn(fmt::format("{} on '{}', where sound may have been lost: a larger --buffer (or JACK period) helps",
                         counted(card.xruns(), "xrun"), card.name()));
    }
    card.check();
}

} // namespace natlock::app
