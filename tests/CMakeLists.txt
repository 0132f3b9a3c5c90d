find_package(Catch2 REQUIRED)
find_package(Threads REQUIRED)
get_property(libraries GLOBAL PROPERTY natlock_libraries)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
if(WIN32) # for Wine: only the libraries' tests, less the three that need RapidCheck
    list(FILTER support_sources INCLUDE REGEX "/(allocations|shell|tone_signal).cpp$")
    list(APPEND support_sources platforms/wine/system.cpp)
    add_library(rapidcheck INTERFACE)
    target_compile_definitions(rapidcheck INTERFACE NATLOCK_NO_RAPIDCHECK)
    add_compile_definitions(_USE_MATH_DEFINES)
else()
    find_package(rapidcheck REQUIRED)
endif()
add_library(natlock_test_support STATIC ${support_sources})
# Tests include one another by their path from the root. A link stands in for it, so that no src/ can be reached so.
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/include)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${CMAKE_CURRENT_BINARY_DIR}/include/tests SYMBOLIC)
natlock_refuse_outside_includes(${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(natlock_test_support PUBLIC
    ${CMAKE_CURRENT_BINARY_DIR}/include ${PROJECT_SOURCE_DIR}/dsp/internal)
target_link_libraries(natlock_test_support PUBLIC Catch2::Catch2 rapidcheck fmt::fmt Threads::Threads natlock::coder)
# Tests spend longer compiling than running.
target_compile_options(natlock_test_support PUBLIC -O1)
target_compile_definitions(natlock_test_support PRIVATE
    NATLOCK_SOURCE_DIR="${PROJECT_SOURCE_DIR}" NATLOCK_BINARY_DIR="${PROJECT_BINARY_DIR}")
natlock_compile_as_one(natlock_test_support)
set_source_files_properties(support/allocations.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# Apart from the rest, because the benchmarks have a main() of their own.
add_library(natlock_test_main OBJECT main.cpp)
target_link_libraries(natlock_test_main PRIVATE natlock_test_support)
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)

set(timeout_seconds 1800)
if(CMAKE_CROSSCOMPILING)
    set(timeout_seconds 10800) # QEMU is some 35 times as slow.
endif()

# natlock_tests(FOLDER LABEL libraries...) makes one test program, test_FOLDER, from the files in a folder.
# The target LABEL_tests builds all that have the label.
function(natlock_tests folder label)
    file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/${folder}/*.cpp)
    string(REPLACE "/" "_" name test_${folder})
    add_executable(${name} ${sources})
    natlock_compile_as_one(${name})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
    target_link_libraries(${name} PRIVATE natlock_test_main natlock_test_support ${ARGN})
    add_test(NAME ${folder} COMMAND ${name})
    set_tests_properties(${folder} PROPERTIES LABELS ${label} TIMEOUT ${timeout_seconds})
    if(NOT TARGET ${label}_tests)
        add_custom_target(${label}_tests)
    endif()
    add_dependencies(${label}_tests ${name})
endfunction()

foreach(folder dsp coder decoder equaliser model/line model/loop model/video model/simulation model/live analysis)
    natlock_tests(${folder} library ${libraries})
    string(REPLACE "/" "_" name test_${folder})
    target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/${folder}/src)
endforeach()

# Real speech codecs, as lines for the loop.
pkg_check_modules(opus REQUIRED IMPORTED_TARGET opus)
find_library(NATLOCK_GSM_LIBRARY gsm REQUIRED)
target_link_libraries(test_model_simulation PRIVATE PkgConfig::opus ${NATLOCK_GSM_LIBRARY})

if(WIN32)
    if(NATLOCK_PLUGINS)
        add_subdirectory(plugins)
        add_subdirectory(platforms/wine)
    endif()
    return()
endif()

# One user's JACK servers share a database, and their clients' sockets clash if the clients have the same name. So the
# tests that start servers take turns. They are long, so they go first.
set(uses_jack RESOURCE_LOCK jack COST 100)

if(TARGET natlock_program)
    natlock_tests(apps program natlock_apps)
    file(GLOB topics LIST_DIRECTORIES true CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} end_to_end/*)
    foreach(topic ${topics})
        natlock_tests(${topic} program)
    endforeach()
    set_tests_properties(end_to_end/card_faults end_to_end/cards end_to_end/logging end_to_end/two_pcs
        end_to_end/two_servers PROPERTIES ${uses_jack})
    natlock_tests(released program)
    set_tests_properties(released PROPERTIES ${uses_jack})
    add_subdirectory(bench)
    if(NATLOCK_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
        add_subdirectory(fuzz)
    endif()
endif()

if(NATLOCK_PLUGINS)
    add_subdirectory(plugins)
endif()
