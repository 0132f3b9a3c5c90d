# The decoder's peers that are libraries rather than programs.
pkg_check_modules(spandsp REQUIRED IMPORTED_TARGET spandsp)
add_executable(bench_read peer.cpp)
target_link_libraries(bench_read PRIVATE PkgConfig::sndfile)
add_executable(bench_dtmf peer.cpp)
target_compile_definitions(bench_dtmf PRIVATE WITH_DTMF)
target_link_libraries(bench_dtmf PRIVATE PkgConfig::sndfile PkgConfig::spandsp)
set_target_properties(bench_read bench_dtmf PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
