#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"

#include <fstream>
#include <set>

using namespace natlock;

namespace {

/// Standard C++ headers have neither a folder nor an extension. Any other must be ours, or a portable library's.
bool is_portable_header(const std::string& name) {
    static const std::set<std::string> libraries{
        "natlock",   "CLI",        "asio",        "fmt",         "hwy",
        "nlohmann",  "kiss_fft.h", "kiss_fftr.h", "portaudio.h", "readerwriterqueue.h",
        "sndfile.h", "sodium.h",   "soxr.h"};
    return name.find_first_of("./") == std::string::npos || name.starts_with("juce_") ||
           libraries.contains(name.substr(0, name.find('/')));
}

bool depends_on_system(std::string line) {
    std::erase(line, ' ');
    if (line.starts_with("#include<")) {
        return !is_portable_header(line.substr(9, line.find('>') - 9));
    }
    if (line.starts_with("#include\"")) {
        return line.find(".hpp\"") == std::string::npos;
    }
    // Highway's conditions choose an instruction set, and JUCE's its own version and options.
    return (line.starts_with("#if") || line.starts_with("#elif")) && line.find("HWY_") == std::string::npos &&
           line.find("JUCE_MAJOR_VERSION") == std::string::npos && line.find("JUCE_PLUGINHOST") == std::string::npos;
}

} // namespace

TEST_CASE("a system's headers and conditions are told from portable ones") {
    for (const char* line : {"#include <unistd.h>", "# include <sys/stat.h>", "#include \"windows.h\"", "#ifdef _WIN32",
                             "#if defined(__APPLE__)", "#if __has_include(<pa_jack.h>)"}) {
        CHECK(depends_on_system(line));
    }
    for (const char* line :
         {"#include <vector>", "#include <fmt/format.h>", "#include \"io/errors.hpp\"", "#if HWY_ONCE"}) {
        CHECK_FALSE(depends_on_system(line));
    }
}

TEST_CASE("only apps/io/system depends on the operating system") {
    int files = 0;
    for (const char* folder : {"dsp", "coder", "decoder", "equaliser", "model", "analysis", "plugins", "apps"}) {
        for (const auto& entry : std::filesystem::recursive_directory_iterator{test::source_dir() / folder}) {
            const std::filesystem::path& path = entry.path();
            const std::filesystem::path system = test::source_dir() / "apps/io/system";
            const bool exempt = path.parent_path().parent_path() == system || path == system / "alsa.cpp" ||
                                path == system / "jack.cpp";
            if ((path.extension() == ".hpp" || path.extension() == ".cpp") && !exempt) {
                ++files;
                std::ifstream file{path};
                for (std::string line; std::getline(file, line);) {
                    if (depends_on_system(line)) {
                        FAIL_CHECK(path.string() << ": " << line);
                    }
                }
            }
        }
    }
    CHECK(files > 100);
}
