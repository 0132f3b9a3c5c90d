# A project of its own, against an installed natlock. The tests build it as part of the tree.
cmake_minimum_required(VERSION 3.22)
project(natlock_examples CXX)
if(NOT TARGET natlock::coder)
    find_package(natlock REQUIRED)
endif()

function(example name)
    add_executable(example_${name} ${name}.cpp)
    target_link_libraries(example_${name} PRIVATE ${ARGN})
    set_target_properties(example_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()

example(decode natlock::decoder)
example(line_up natlock::equaliser natlock::line)
example(analyse natlock::analysis)
example(simulate natlock::simulation)
