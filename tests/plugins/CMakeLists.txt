add_library(natlock_test_host STATIC host/host.cpp)
target_link_libraries(natlock_test_host PUBLIC natlock_test_support natlock_instruments PRIVATE natlock_plugin_shell)
add_dependencies(natlock_test_host natlock_plugins)

natlock_tests(plugins plugins natlock_test_host)
set_tests_properties(plugins PROPERTIES ${uses_jack})
set_source_files_properties(watch.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(bench_plugins host/bench.cpp)
target_link_libraries(bench_plugins PRIVATE natlock_test_host)
set_target_properties(bench_plugins PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
