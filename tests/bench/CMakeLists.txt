# The decoder's peers that are libraries rather than programs.
pkg_check_modules(spandsp REQUIRED IMPORTED_TARGET spandsp)
add_executable(bench_read peer.cpp)
target_link_libraries(bench_read PRIVATE PkgConfig::sndfile)
add_executable(bench_dtmf peer.cpp)
target_compile_definitions(bench_dtmf PRIVATE WITH_DTMF)
target_link_libraries(bench_dtmf PRIVATE PkgConfig::sndfile PkgConfig::spandsp)

add_executable(bench_decoder_limits decoder_limits.cpp ../decoder/impair.cpp)
target_link_libraries(bench_decoder_limits PRIVATE natlock_test_support natlock::decoder)
add_executable(bench_source_sweep source_sweep.cpp ../analysis/source_sweep.cpp)
target_include_directories(bench_source_sweep PRIVATE ${PROJECT_SOURCE_DIR}/analysis/src)
target_link_libraries(bench_source_sweep PRIVATE natlock_test_support natlock::analysis natlock::simulation)
set_target_properties(bench_read bench_dtmf bench_source_sweep bench_decoder_limits PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
