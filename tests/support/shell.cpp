#include "tests/support/shell.hpp"

#include "tests/support/system.hpp"

#include <fmt/format.h>

#include <cstring>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace natlock::test {

std::filesystem::path source_dir() {
    return NATLOCK_SOURCE_DIR;
}

std::filesystem::path binary_dir() {
    return NATLOCK_BINARY_DIR;
}

Shell::Shell() : folder_{make_temporary_folder() / "work"} {
    std::filesystem::create_directory(folder_);
}

Shell::~Shell() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_.parent_path(), ignored);
}

Outcome Shell::run(const std::string& command) const {
    write("../command",
          fmt::format("set -o pipefail\nexport PATH='{}':$PATH\n{}\n", (binary_dir() / "bin").string(), command));
    const int status = run_command_in(folder_.parent_path());
    return {status, read("../out"), read("../err")};
}

std::string Shell::ok(const std::string& command) const {
    const Outcome outcome = run(command);
    if (outcome.status != 0) {
        throw std::runtime_error{
            fmt::format("{}\nexited with {}\n{}{}", command, outcome.status, outcome.out, outcome.err)};
    }
    return outcome.out;
}

std::string Shell::read(const std::string& name) const {
    std::ifstream file{path(name), std::ios::binary};
    if (!file) {
        throw std::runtime_error{"cannot read " + name};
    }
    std::ostringstream bytes;
    bytes << file.rdbuf();
    return bytes.str();
}

void Shell::write(const std::string& name, std::string_view bytes) const {
    std::ofstream{path(name), std::ios::binary} << bytes;
}

std::vector<float> Shell::read_audio(const std::string& name) const {
    const std::string bytes = ok(fmt::format("sox -V1 '{}' -t f32 - remix 1", name));
    std::vector<float> samples(bytes.size() / sizeof(float));
    if (!samples.empty()) {
        std::memcpy(samples.data(), bytes.data(), samples.size() * sizeof(float));
    }
    return samples;
}

void Shell::write_audio(const std::string& name, const std::vector<float>& samples, double rate,
                        const std::string& format) const {
    write("../samples", {reinterpret_cast<const char*>(samples.data()), samples.size() * sizeof(float)});
    ok(fmt::format("sox -V1 -D -t f32 -r {} -c 1 ../samples {} '{}'", rate, format, name));
}

std::vector<std::string> split(std::string_view text, char separator) {
    std::vector<std::string> parts;
    std::istringstream stream{std::string{text}};
    for (std::string part; std::getline(stream, part, separator);) {
        parts.push_back(part);
    }
    return parts;
}

} // namespace natlock::test
