find_package(nlohmann_json REQUIRED)
natlock_library(dsp PRIVATE PkgConfig::natlock_hwy PkgConfig::natlock_kissfft PkgConfig::natlock_soxr fmt::fmt
    $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
