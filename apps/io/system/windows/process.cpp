#include "io/errors.hpp"
#include "io/system/system.hpp"
#include "io/system/windows/console.hpp"
#include "io/system/windows/win32.hpp"

#include <fmt/format.h>
#include <mmsystem.h>
#include <objbase.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>

// Documented for the C library, but in none of its headers.
extern "C" int __wgetmainargs(int* count, wchar_t*** words, wchar_t*** environment, int expand_wildcards,
                              int* new_mode);

namespace natlock::app {
namespace {

std::atomic<int> requests{0};

/// Runs on a thread of its own. False lets the system end the program.
BOOL WINAPI on_console_event(DWORD event) {
    const bool heeded = ++requests < 3;
    if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) {
        Sleep(INFINITE); // once its window closes, the program lasts until this returns, or for 5 s
    }
    return heeded ? TRUE : FALSE;
}

std::string error_text(std::error_code error) {
    std::array<wchar_t, 512> text{};
    const DWORD length = FormatMessageW(
        FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS | FORMAT_MESSAGE_MAX_WIDTH_MASK, nullptr,
        static_cast<DWORD>(error.value()), 0, text.data(), static_cast<DWORD>(text.size()), nullptr);
    const std::string message = to_utf8({text.data(), length});
    return length > 0 ? message.substr(0, message.find_last_not_of(". \r\n") + 1)
                      : fmt::format("Windows error {}", error.value());
}

} // namespace

const char* const no_card_advice = "no sound card found: plug one in, enable it in Windows's sound settings, and let "
                                   "desktop programs use the microphone in its privacy settings";

void prepare_process() {
    take_standard_streams();
    if (std::getenv("NATLOCK_DEBUG") == nullptr && std::freopen("NUL", "w", stderr) != nullptr) {
        std::signal(SIGABRT, explain_abort);
    }
    // While one thread is in this apartment, any other may call WASAPI.
    CoInitializeEx(nullptr, COINIT_MULTITHREADED);
    // PortAudio polls the card every 2 ms, and would otherwise be woken only every 16.
    timeBeginPeriod(1);
}

std::vector<std::string> program_arguments(int /*count*/, char** /*words*/) {
    int count = 0;
    wchar_t** words = nullptr;
    wchar_t** environment = nullptr;
    int new_mode = 0;
    if (__wgetmainargs(&count, &words, &environment, TRUE, &new_mode) != 0) {
        throw Failure{"cannot read the command line"};
    }
    std::vector<std::string> arguments;
    for (int word = 1; word < count; ++word) {
        arguments.push_back(to_utf8(words[word]));
    }
    return arguments;
}

void catch_stop_signals() {
    SetConsoleCtrlHandler(on_console_event, TRUE);
}

bool stop_requested() {
    return requests > 0;
}

std::chrono::minutes local_zone() {
    TIME_ZONE_INFORMATION zone{};
    const bool summer = GetTimeZoneInformation(&zone) == TIME_ZONE_ID_DAYLIGHT;
    return std::chrono::minutes{-zone.Bias - (summer ? zone.DaylightBias : zone.StandardBias)};
}

std::error_code last_error() {
    return {static_cast<int>(GetLastError()), std::system_category()};
}

Failure system_failure(const char* action, const std::string& object, std::error_code error) {
    Failure failure{fmt::format("cannot {} {}: {}", action, object, error_text(error))};
    constexpr long disk_quota_exceeded = 1295; // which MinGW does not name
    for (const long full : {ERROR_DISK_FULL, ERROR_HANDLE_DISK_FULL, disk_quota_exceeded, ERROR_FILE_TOO_LARGE}) {
        failure.disk_full = failure.disk_full || error.value() == full;
    }
    return failure;
}

bool is_foreign_address(std::error_code error) {
    return error.value() == WSAEADDRNOTAVAIL;
}

} // namespace natlock::app
