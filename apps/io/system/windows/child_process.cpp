#include "io/system/child_process.hpp"

#include "io/errors.hpp"
#include "io/system/windows/win32.hpp"

#include <filesystem>
#include <mutex>

namespace natlock::app {
namespace {

/// Beside this program or on the PATH, and not, as Windows would have it, among the recordings in the current folder.
std::wstring find_program(const std::string& name) {
    const std::filesystem::path self =
        text_from([](wchar_t* text, DWORD size) { return GetModuleFileNameW(nullptr, text, size); });
    const std::wstring folders = self.parent_path().wstring() + L';' + text_from([](wchar_t* text, DWORD size) {
                                     return GetEnvironmentVariableW(L"PATH", text, size);
                                 });
    return text_from([&](wchar_t* text, DWORD size) {
        return SearchPathW(folders.c_str(), to_wide(name).c_str(), L".exe", size, text, nullptr);
    });
}

/// As the C library takes a command line apart: backslashes count for half before a quotation mark.
std::string quoted(const std::string& word) {
    std::string text = "\"";
    std::size_t backslashes = 0;
    for (const char letter : word) {
        text.append(letter == '"' ? backslashes + 1 : 0, '\\') += letter;
        backslashes = letter == '\\' ? backslashes + 1 : 0;
    }
    return text.append(backslashes, '\\') + '"';
}

HANDLE inheritable(const Descriptor& descriptor) {
    SetHandleInformation(handle_of(descriptor), HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    return handle_of(descriptor);
}

} // namespace

// From ffmpeg 6.
const std::string_view ffmpeg_standard_input = "fd:";

struct ChildProcess::Running {
    Descriptor process;
};

std::unique_ptr<ChildProcess> ChildProcess::start(std::vector<std::string> words, const InputFile& input) {
    const std::wstring program = find_program(words.front());
    if (program.empty()) {
        return nullptr;
    }
    std::wstring line;
    for (const std::string& word : words) {
        line += to_wide(quoted(word)) + L' ';
    }
    auto child = std::make_unique<ChildProcess>();
    const std::string what = words.front() + "'s messages";
    child->messages_.emplace(open_temporary("a file for " + what), what);

    // One at a time, or another thread's child could inherit this pipe and hold it open.
    static std::mutex starting;
    const std::scoped_lock lock{starting};
    constexpr DWORD pipe_bytes = 1U << 16U;
    HANDLE read_end = nullptr;
    HANDLE write_end = nullptr;
    if (CreatePipe(&read_end, &write_end, nullptr, pipe_bytes) == 0) {
        throw system_failure("run", words.front());
    }
    child->output_.emplace(owning(read_end), input.name());
    const Descriptor output = owning(write_end);
    // Opened afresh, so that our reading does not move the child's place.
    const Descriptor own_input = owning(ReOpenFile(handle_of(input.descriptor_), GENERIC_READ, share_all, 0));
    const Descriptor messages =
        owning(ReOpenFile(handle_of(child->messages_->descriptor_), GENERIC_WRITE, share_all, 0));
    if (!own_input || !messages) {
        throw system_failure("run", words.front());
    }

    STARTUPINFOW streams{};
    streams.cb = sizeof streams;
    streams.dwFlags = STARTF_USESTDHANDLES;
    streams.hStdInput = inheritable(own_input);
    streams.hStdOutput = inheritable(output);
    streams.hStdError = inheritable(messages);
    PROCESS_INFORMATION started{};
    if (CreateProcessW(program.c_str(), line.data(), nullptr, nullptr, TRUE, 0, nullptr, nullptr, &streams, &started) ==
        0) {
        throw system_failure("run", words.front());
    }
    CloseHandle(started.hThread);
    child->running_ = std::make_unique<Running>(Running{owning(started.hProcess)});
    return child;
}

ChildProcess::ChildProcess() = default;

ChildProcess::~ChildProcess() {
    if (running_) {
        TerminateProcess(handle_of(running_->process), EXIT_FAILURE);
        finish();
    }
}

bool ChildProcess::finish() {
    DWORD status = 0;
    if (const std::unique_ptr<Running> running = std::move(running_)) {
        WaitForSingleObject(handle_of(running->process), INFINITE);
        GetExitCodeProcess(handle_of(running->process), &status);
    }
    return status == 0;
}

} // namespace natlock::app
