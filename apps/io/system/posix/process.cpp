#include "io/errors.hpp"
#include "io/system/system.hpp"

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <iconv.h>

namespace natlock::app {
namespace {

std::atomic<int> requests{0};

void on_signal(int number) {
    // Not the second: timeout(1) and some shells deliver one request twice.
    if (++requests >= 3) {
        std::signal(number, SIG_DFL);
        std::raise(number);
    }
}

} // namespace

const char* const no_card_advice =
    "no sound card found: plug one in or start a sound server (JACK, PulseAudio, PipeWire), close any program that "
    "holds the card, and check that you are in the audio group";

void prepare_process() {
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    // These two C libraries let a program assign to stderr.
#if defined(__GLIBC__) || defined(__APPLE__)
    if (std::getenv("NATLOCK_DEBUG") == nullptr) {
        if (std::FILE* nowhere = std::fopen("/dev/null", "w")) {
            stderr = nowhere;
            std::signal(SIGABRT, explain_abort);
        }
    }
#endif
}

std::vector<std::string> program_arguments(int count, char** words) {
    return {words + 1, words + count};
}

void catch_stop_signals() {
    std::signal(SIGINT, on_signal);
    std::signal(SIGTERM, on_signal);
    if (std::signal(SIGHUP, on_signal) == SIG_IGN) {
        std::signal(SIGHUP, SIG_IGN); // under nohup
    }
}

bool stop_requested() {
    return requests > 0;
}

std::chrono::minutes local_zone() {
    const std::time_t now = std::time(nullptr);
    std::tm local{};
    tzset();
    localtime_r(&now, &local);
    return std::chrono::duration_cast<std::chrono::minutes>(std::chrono::seconds{local.tm_gmtoff});
}

std::error_code last_error() {
    return {errno, std::generic_category()};
}

Failure system_failure(const char* action, const std::string& object, std::error_code error) {
    Failure failure{std::string{"cannot "} + action + ' ' + object + ": " + error.message()};
    failure.disk_full = error.value() == ENOSPC || error.value() == EDQUOT || error.value() == EFBIG;
    return failure;
}

bool is_foreign_address(std::error_code error) {
    return error.value() == EADDRNOTAVAIL;
}

std::optional<std::string> convert_to_utf8(std::string bytes, const char* encoding) {
    std::string output(bytes.size() * 3, '\0');
    char* from = bytes.data();
    char* to = output.data();
    std::size_t input_left = bytes.size();
    std::size_t output_left = output.size();
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
        throw system_failure("convert text from", encoding);
    }
    const bool one_byte = std::string_view{encoding}.starts_with("WINDOWS");
    // A byte that Windows-1252 leaves undefined is a letter in some other code page, and can only be in a comment.
    while (iconv(converter, &from, &input_left, &to, &output_left) == static_cast<std::size_t>(-1) && one_byte) {
        *from = '?';
    }
    iconv_close(converter);
    output.resize(output.size() - output_left);
    return input_left > 1 ? std::nullopt : std::optional{std::move(output)};
}

} // namespace natlock::app
