# The chain tests hold the Windows plugins to the Linux program.
add_executable(wine_plugins window_test.cpp ${PROJECT_SOURCE_DIR}/tests/plugins/chain_test.cpp)
natlock_compile_as_one(wine_plugins)
target_link_libraries(wine_plugins PRIVATE natlock_test_main natlock_test_host)
set_target_properties(wine_plugins PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

add_executable(wine_ffmpeg ffmpeg.cpp)
set_target_properties(wine_ffmpeg PROPERTIES OUTPUT_NAME ffmpeg RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
