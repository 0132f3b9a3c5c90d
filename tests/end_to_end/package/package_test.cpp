// Each way of getting natlock, tried with the README's own example.

#include "tests/support/catch.hpp"
#include "tests/support/markdown.hpp"

namespace natlock::test {
namespace {

const std::string build_folder = "'" + binary_dir().string() + "'";

void install(const Shell& shell, const std::string& component) {
    shell.ok("cmake --install " + build_folder + " --prefix 'first place' --component " + component +
             " && mv 'first place' 'moved to'");
}

/// The example sends 4800 samples of Advance, and then Normal.
void check_example(const Shell& shell, const std::string& project, const std::string& options) {
    shell.write("CMakeLists.txt", project);
    shell.write("example.cpp", blocks_of("README.md", "cpp").at(0));
    shell.ok("cmake -S . -B build " + options + " && cmake --build build --parallel 2 --target example");
    const std::vector<std::string> lines = split(shell.ok("build/example"));
    REQUIRE(lines.size() == 2);
    CHECK(lines[0].starts_with("advance from sample "));
    REQUIRE(lines[1].starts_with("normal from sample "));
    CHECK_THAT(std::stod(split(lines[1], ' ').back()), WithinAbs(4800, 48));
    CHECK(shell.run("grep -iE 'portaudio|juce|catch2|sndfile|CLI11|sodium' build/CMakeCache.txt | grep -v '^//'")
              .out.empty());
}

void check_program(const Shell& shell, const std::string& prefix) {
    const std::string program = "'" + prefix + "/bin/natlock'";
    CHECK(shell.ok(program + " --version").starts_with("natlock 1."));
    shell.ok("sox -n -r 8000 tone.wav synth 1 sine 1407 gain -18");
    CHECK_THAT(shell.ok(program + " decode tone.wav --format csv"), ContainsSubstring(",advance,1407.0"));
    // It cannot need a folder whose name it does not hold.
    CHECK(shell.run("grep -cF '" + source_dir().string() + "/' " + program).out == "0\n");
}

} // namespace

TEST_CASE("The installed program works alone, with its manual page and completion") {
    const Shell shell;
    install(shell, "program");
    check_program(shell, "moved to");

    const Outcome page = shell.run("groff -man -ww -Tascii -P-cbou 'moved to/share/man/man1/natlock.1'");
    CHECK(page.err.empty());
    CHECK_THAT(page.out, ContainsSubstring("natlock lineup measure"));
    CHECK_THAT(page.out, ContainsSubstring("--save-eq FILE"));

    const auto complete = [&](const std::string& words) {
        return shell.ok("source 'moved to/share/bash-completion/completions/natlock'; COMP_WORDS=(natlock " + words +
                        "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1))\n"
                        R"(_natlock natlock "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}")");
    };
    CHECK(complete("li") == "line lineup\n");
    CHECK(complete("lineup ''") == "send measure help\n");
    CHECK(complete("lineup measure a.wav --sa") == "--save-eq\n");
    CHECK(complete("decode --format ''") == "text csv json labels\n");
    CHECK(complete("decode ''") == "\n");
}

TEST_CASE("Another project finds the installed libraries, and each header stands alone") {
    const Shell shell;
    install(shell, "dev");
    check_example(shell, blocks_of("README.md", "cmake").at(0), "-DCMAKE_PREFIX_PATH=\"$PWD/moved to\"");
    shell.ok("cmake -S '" + source_dir().string() +
             "/examples' -B examples -DCMAKE_PREFIX_PATH=\"$PWD/moved to\" && cmake --build examples --parallel 2");
    shell.ok("c++ -std=c++20 -fsyntax-only -I'moved to/include' -x c++ 'moved to'/include/natlock/*/*.hpp");
    CHECK(shell.run("grep -rlai sodium 'moved to'").status == 1); // in no header, library or CMake file
}

TEST_CASE("Another project fetches the libraries from a git repository") {
    const Shell shell;
    shell.ok(
        "mkdir natlock && cd natlock && cp -r '" + source_dir().string() +
        "'/{CMakeLists.txt,cmake,dsp,coder,decoder,equaliser,model,analysis,plugins,apps,tests} . && git init -q && "
        "git checkout -qb main && git add . && git -c user.name=test -c user.email= -c commit.gpgsign=false "
        "commit -qm copy");
    const auto replace = [](std::string text, const std::string& old_part, const std::string& new_part) {
        return text.replace(text.find(old_part), old_part.size(), new_part);
    };
    const std::string fetch =
        replace(blocks_of("docs/libraries.md", "cmake").at(0), "/path/to/natlock", shell.path("natlock"));
    check_example(shell, replace(blocks_of("README.md", "cmake").at(0), "find_package(natlock REQUIRED)", fetch), "");
}

TEST_CASE("The Debian packages hold the program, and name what it needs") {
    const Shell shell;
    if (shell.run("dpkg-query -W libsndfile1").status != 0) {
        WARN("not a Debian system");
        return;
    }
    shell.ok("cpack --config " + build_folder + "/CPackConfig.cmake -B \"$PWD\" -D CPACK_DEBIAN_COMPRESSION_TYPE=none");
    const std::string needs = shell.ok("dpkg-deb --field natlock_*.deb Depends");
    CHECK_THAT(needs, ContainsSubstring("libsndfile1") && ContainsSubstring("libportaudio2") &&
                          ContainsSubstring("libsodium"));
    CHECK_THAT(needs, !ContainsSubstring("freetype") && !ContainsSubstring("-dev"));
    shell.ok("dpkg-deb --extract natlock_*.deb root && ls root/usr/share/man/man1/natlock.1*");
    check_program(shell, "root/usr");
    CHECK_THAT(shell.ok("dpkg-deb --contents natlock-dev_*.deb"), ContainsSubstring("natlockConfig.cmake"));
    if (std::filesystem::exists(binary_dir() / "bin/natlock-tone-sender")) {
        CHECK_THAT(shell.ok("dpkg-deb --contents natlock-plugins_*.deb"),
                   ContainsSubstring("lib/vst3/natlock-tone-sender.vst3") && ContainsSubstring("manifest.ttl"));
    }
}

} // namespace natlock::test
