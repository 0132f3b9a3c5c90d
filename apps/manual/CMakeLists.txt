# The manual page and the shell completion, written from the same description as --help.
add_executable(natlock_manual_writer main.cpp)
natlock_source_settings(natlock_manual_writer ${PROJECT_SOURCE_DIR}/apps)
target_compile_options(natlock_manual_writer PRIVATE -O0)
target_compile_definitions(natlock_manual_writer PRIVATE NATLOCK_VERSION="${PROJECT_VERSION}")
target_link_libraries(natlock_manual_writer PRIVATE natlock_apps)
set_target_properties(natlock_manual_writer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

add_custom_command(OUTPUT natlock.1 natlock.bash COMMAND natlock_manual_writer DEPENDS natlock_manual_writer)
add_custom_target(natlock_manual ALL DEPENDS natlock.1 natlock.bash)
