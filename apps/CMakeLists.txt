find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(sndfile REQUIRED IMPORTED_TARGET GLOBAL sndfile)
pkg_check_modules(portaudio REQUIRED IMPORTED_TARGET GLOBAL portaudio-2.0)
get_property(libraries GLOBAL PROPERTY natlock_libraries)

# All of the program but main(), so that tests can link it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS cli/*.cpp commands/*.cpp io/*.cpp report/*.cpp)
add_library(natlock_apps STATIC ${sources})
natlock_source_settings(natlock_apps)
target_link_libraries(natlock_apps
    PUBLIC ${libraries} fmt::fmt nlohmann_json::nlohmann_json Threads::Threads
    PRIVATE CLI11::CLI11 PkgConfig::sndfile PkgConfig::portaudio PkgConfig::natlock_hwy)
# The hot loops are in the libraries and io/. Lighter optimisation elsewhere keeps the first build short.
file(GLOB_RECURSE cold CONFIGURE_DEPENDS cli/*.cpp commands/*.cpp report/*.cpp)
set_source_files_properties(${cold} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
include(report/assets.cmake OPTIONAL)

add_executable(natlock_program main.cpp)
natlock_source_settings(natlock_program)
set_target_properties(natlock_program PROPERTIES OUTPUT_NAME natlock)
target_compile_definitions(natlock_program PRIVATE NATLOCK_VERSION="${PROJECT_VERSION}")
target_link_libraries(natlock_program PRIVATE natlock_apps)
