#include "io/text/equaliser_file.hpp"

#include "io/errors.hpp"
#include "io/system/input_file.hpp"

namespace natlock::app {

EqualiserDesign read_equaliser_file(const std::string& path) {
    constexpr std::size_t largest_bytes = 1U << 20U;
    const std::string text = read_text_file(path, largest_bytes);
    try {
        return parse_equaliser_file(text);
    } catch (const std::invalid_argument& error) {
        const bool foreign = std::string_view{error.what()}.starts_with("it is not an equaliser file");
        throw Failure{"cannot use " + (path == "-" ? "standard input" : path) + " as an equaliser: " + error.what() +
                      (foreign ? " and is made by --save-eq" : "")};
    }
}

} // namespace natlock::app
