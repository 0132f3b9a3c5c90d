# A user's project that was written for release 1.0.0, and uses every public declaration of it.
# LIBRARY/NAME.cpp includes <natlock/LIBRARY/NAME.hpp> alone, and the program LIBRARY links natlock::LIBRARY alone.
cmake_minimum_required(VERSION 3.22)
load_cache(${NATLOCK_BUILD} READ_WITH_PREFIX built_ CMAKE_CXX_COMPILER CMAKE_CXX_FLAGS)
set(CMAKE_CXX_COMPILER ${built_CMAKE_CXX_COMPILER})
set(CMAKE_CXX_FLAGS "${built_CMAKE_CXX_FLAGS} -O0") # unoptimised, so that each function that is named must link
project(user_project CXX)

find_package(natlock 1.0 REQUIRED)
add_library(main OBJECT main.cpp)
foreach(library dsp coder decoder equaliser line loop video)
    file(GLOB sources ${library}/*.cpp)
    add_executable(${library} ${sources})
    target_link_libraries(${library} PRIVATE main natlock::${library})
endforeach()
