#include "io/errors.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <system_error>

namespace natlock::app {

Failure system_failure(std::string_view action, std::string_view object) {
    return Failure{fmt::format("cannot {} {}: {}", action, object, std::generic_category().message(errno))};
}

} // namespace natlock::app
