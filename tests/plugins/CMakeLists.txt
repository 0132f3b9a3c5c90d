# The plugins' JUCE cannot load a VST3, so the host compiles again the one module that can. The flag adds a class and
# changes no other, so the rest of JUCE is shared. The linker meets this copy first, and never takes the plugins' one.
add_library(natlock_juce_hosting OBJECT ${NATLOCK_JUCE_HOSTING_SOURCE})
target_link_libraries(natlock_juce_hosting PUBLIC natlock_juce)
target_compile_definitions(natlock_juce_hosting PUBLIC JUCE_PLUGINHOST_VST3=1)
target_compile_options(natlock_juce_hosting PRIVATE -w)
set_target_properties(natlock_juce_hosting PROPERTIES CXX_STANDARD 17 EXPORT_COMPILE_COMMANDS OFF)

add_library(natlock_test_host STATIC host/host.cpp)
target_link_libraries(natlock_test_host PUBLIC natlock_test_support natlock_instruments
    PRIVATE natlock_juce_hosting natlock_plugin_shell)
add_dependencies(natlock_test_host natlock_plugins)
if(WIN32) # tests/platforms/wine uses the host
    return()
endif()

natlock_tests(plugins plugins natlock_test_host)
set_tests_properties(plugins PROPERTIES ${uses_jack})
set_source_files_properties(watch.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(bench_plugins host/bench.cpp)
target_link_libraries(bench_plugins PRIVATE natlock_test_host)
set_target_properties(bench_plugins PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
