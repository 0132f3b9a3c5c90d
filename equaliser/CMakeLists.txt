find_package(nlohmann_json REQUIRED)
natlock_library(equaliser USES coder PRIVATE natlock::decoder fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
