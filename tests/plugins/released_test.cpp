// What hosts have stored of the released plugins. Like all in tests/released, this file is not to be edited.

#include "tests/plugins/host/host.hpp"
#include "tests/released/released.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <dlfcn.h>
#include <map>

namespace natlock::test::released {
namespace {

/// The rows of plugin-parameters.txt for one parameter, under their first words.
using Facts = std::map<std::string, std::string>;

std::vector<Facts> parameters_of(const std::string& plugin) {
    std::vector<Facts> parameters;
    for (Entry& entry : entries_of("plugin-parameters.txt")) {
        if (take_word(entry.heading) == plugin) {
            Facts& facts = parameters.emplace_back(Facts{{"id", entry.heading}});
            for (std::string& row : entry.rows) {
                const std::string name = take_word(row);
                facts[name] = row;
            }
        }
    }
    REQUIRE_FALSE(parameters.empty());
    return parameters;
}

std::string released_plugin() {
    return GENERATE("tone-sender", "tone-monitor", "line-equaliser", "line-simulator");
}

std::size_t place_of(const Plugin& plugin, const std::string& id) {
    const auto all = plugin.parameters();
    const auto found = std::find_if(all.begin(), all.end(), [&](const auto& one) { return one.id == id; });
    CAPTURE(id);
    REQUIRE(found != all.end());
    return static_cast<std::size_t>(found - all.begin());
}

std::string text_of(const Plugin& plugin, std::size_t place) {
    return plugin.text(plugin.parameters().at(place).name);
}

/// The start of VST3's IPluginFactory and its PClassInfo. JUCE's host gives only a hash of a class id.
struct Vst3Class {
    std::array<unsigned char, 16> id;
    std::int32_t cardinality;
    std::array<char, 32> category;
    std::array<char, 64> name;
};
struct Vst3Factory {
    struct Methods {
        std::array<void (*)(), 4> earlier;
        std::int32_t (*count_classes)(Vst3Factory*);
        std::int32_t (*get_class)(Vst3Factory*, std::int32_t, Vst3Class*);
    };
    const Methods* methods;
};

std::vector<std::string> vst3_class_ids(const std::string& library) {
    auto* const module = dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL);
    REQUIRE(module != nullptr);
    Vst3Factory* const factory = reinterpret_cast<Vst3Factory* (*)()>(dlsym(module, "GetPluginFactory"))();
    std::vector<std::string> ids;
    for (std::int32_t index = 0; index < factory->methods->count_classes(factory); ++index) {
        Vst3Class info{};
        factory->methods->get_class(factory, index, &info);
        std::string& id = ids.emplace_back();
        for (const unsigned char byte : info.id) {
            id += fmt::format("{:02X}", byte);
        }
    }
    return ids;
}

/// The statement in a Turtle file that has this subject, with single spaces between its words.
std::string statement_about(const std::string& turtle, const std::string& subject) {
    const std::size_t start = turtle.find('\n' + subject + '\n');
    CAPTURE(subject);
    REQUIRE(start != std::string::npos);
    std::istringstream words{turtle.substr(start)};
    std::string statement;
    for (std::string word; words >> word && word != ".";) {
        statement += word + ' ';
    }
    return statement;
}

double number_after(const std::string& statement, const std::string& predicate) {
    return std::stod(statement.substr(statement.find(predicate)).substr(predicate.size()));
}

} // namespace

TEST_CASE("released: each parameter keeps its id, order, unit, default, scale and choices") {
    const std::string name = released_plugin();
    Plugin plugin{name};
    std::vector<std::size_t> places;
    for (Facts& facts : parameters_of(name)) {
        CAPTURE(name, facts["id"]);
        const std::size_t place = places.emplace_back(place_of(plugin, facts["vst3"]));
        CHECK(plugin.parameters()[place].unit == facts["unit"]);
        CHECK(text_of(plugin, place) == facts["default"]);

        const bool is_choice = facts.contains("choices");
        const std::vector<std::string> expected = split(facts[is_choice ? "choices" : "scale"], '|');
        const int steps = is_choice ? 64 : 4;
        std::vector<std::string> texts;
        for (int step = 0; step <= steps; ++step) {
            plugin.automate(place, static_cast<float>(step) / static_cast<float>(steps));
            texts.push_back(text_of(plugin, place));
        }
        texts.erase(std::unique(texts.begin(), texts.end()), texts.end());
        texts.resize(expected.size()); // new choices may follow
        CHECK(texts == expected);
    }
    CHECK(std::is_sorted(places.begin(), places.end()));
}

TEST_CASE("released: saved state restores every parameter, and the Equaliser's design") {
    const std::string name = released_plugin();
    const bool as_vst3 = GENERATE(true, false);
    CAPTURE(name, as_vst3);
    Plugin plugin{name, as_vst3 ? Plugin::Way::vst3 : Plugin::Way::direct};
    plugin.restore(stored(name + (as_vst3 ? ".vst3-state" : ".state")));
    for (Facts& facts : parameters_of(name)) {
        CAPTURE(facts["id"]);
        CHECK(text_of(plugin, place_of(plugin, facts[as_vst3 ? "vst3" : "id"])) == facts["saved"]);
    }

    if (name == "line-equaliser") {
        plugin.automate(place_of(plugin, parameters_of(name).at(2).at(as_vst3 ? "vst3" : "id")), 0); // Learn
        plugin.prepare({});
        std::vector<float> normal(48000);
        for (std::size_t index = 0; index < normal.size(); ++index) {
            normal[index] = static_cast<float>(0.01 * std::sin(two_pi * 1173 * static_cast<double>(index) / 48000));
        }
        normal = plugin.through(normal);
        // The design makes up the 6 dB that a telephone line loses, and Gain adds 4.5 dB.
        CHECK_THAT(20 * std::log10(*std::max_element(normal.begin() + 24000, normal.end()) / 0.01),
                   WithinAbs(10.5, 0.2));
    }
}

TEST_CASE("released: the installed bundles keep their files, class ids, URIs, ports and LV2 parameters") {
    const Shell shell;
    install(shell, "plugins");
    for (Entry& entry : entries_of("plugin-identities.txt")) {
        const std::string file = "natlock-" + entry.heading;
        CAPTURE(file);
        CHECK(std::filesystem::exists(shell.path("prefix/bin/" + file)));
        const std::vector<std::string> ids = vst3_class_ids(
            split(shell.ok(fmt::format("ls \"$PWD\"/prefix/lib/vst3/{0}.vst3/Contents/*/{0}.so", file))).at(0));
        const std::string turtle = shell.ok(fmt::format("cat prefix/lib/lv2/{}.lv2/*.ttl", file));
        for (std::string& row : entry.rows) {
            const std::string kind = take_word(row);
            CAPTURE(kind, row);
            if (kind == "vst3") {
                CHECK(std::count(ids.begin(), ids.end(), row) == 1);
            } else if (kind == "lv2") {
                CHECK_THAT(statement_about(turtle, '<' + row + '>'), ContainsSubstring("Plugin"));
                CHECK(turtle.find(fmt::format(" <{}:>", row)) != std::string::npos); // the prefix of the parameters
            } else {
                for (const std::string& symbol : split(row, ' ')) {
                    CHECK(turtle.find(fmt::format("lv2:symbol \"{}\"", symbol)) != std::string::npos);
                }
            }
        }
        for (Facts& facts : parameters_of(entry.heading)) {
            const std::string statement = statement_about(turtle, "plug:" + facts["id"]);
            CAPTURE(statement);
            CHECK_THAT(statement, ContainsSubstring("a lv2:Parameter"));
            if (facts.contains("lv2")) {
                for (const char* predicate : {"lv2:minimum", "lv2:maximum"}) {
                    CHECK_THAT(number_after(statement, predicate), WithinAbs(std::stod(take_word(facts["lv2"])), 1e-3));
                }
            }
        }
    }
}

} // namespace natlock::test::released
