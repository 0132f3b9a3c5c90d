# The decoder's peers that are libraries rather than programs.
pkg_check_modules(spandsp REQUIRED IMPORTED_TARGET spandsp)
add_executable(bench_read peer.cpp)
target_link_libraries(bench_read PRIVATE PkgConfig::sndfile)
add_executable(bench_dtmf peer.cpp)
target_compile_definitions(bench_dtmf PRIVATE WITH_DTMF)
target_link_libraries(bench_dtmf PRIVATE PkgConfig::sndfile PkgConfig::spandsp)

add_executable(bench_decoder_limits decoder_limits.cpp ../decoder/impair.cpp)
target_link_libraries(bench_decoder_limits PRIVATE natlock_test_support natlock::decoder)
set_target_properties(bench_read bench_dtmf bench_decoder_limits PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
