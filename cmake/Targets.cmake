# A path that climbs out of its folder, or is absolute, would get round the include paths.
function(natlock_refuse_outside_includes folder)
    file(GLOB_RECURSE files ${folder}/*.[ch]pp)
    foreach(file ${files})
        file(STRINGS ${file} outside REGEX "^ *# *include *[<\"](.*src/|(/.*|.*[.][.])/(apps|plugins)/)")
        if(outside)
            message(FATAL_ERROR "${file} reaches outside its target: ${outside}")
        endif()
    endforeach()
endfunction()

# Settings shared by all of the product's source. The root of the tree is on no include path, so a target can reach
# only its own folder (the caller's, unless one is given), dsp/internal,
# and the public headers of the libraries that it links.
function(natlock_source_settings target)
    set(own_folder ${CMAKE_CURRENT_SOURCE_DIR})
    if(ARGN)
        set(own_folder ${ARGN})
    endif()
    target_include_directories(${target} PRIVATE ${own_folder} ${PROJECT_SOURCE_DIR}/dsp/internal)
    natlock_refuse_outside_includes(${own_folder})
    # No silent fused multiply-adds: a loop's vector body and scalar tail must round alike, or the output would
    # depend on the block size.
    target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno)
    # Each instruction set costs compile time. An x86 processor that has only these runs the portable code, and an ARM
    # one NEON. With NEON alone Highway 1.0.3 does not ask the processor, and would refuse a Raspberry Pi 3 or 4 if it
    # did, for their lack of AES.
    target_compile_definitions(${target} PRIVATE
        "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
    if(NATLOCK_STRICT)
        target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Werror)
    endif()
endfunction()

# Most files take less time to compile than their headers do, so a target's files are compiled as one.
# -DCMAKE_UNITY_BUILD=OFF keeps them apart.
function(natlock_compile_as_one target)
    if(DEFINED CMAKE_UNITY_BUILD AND NOT CMAKE_UNITY_BUILD)
        return()
    endif()
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    get_target_property(sources ${target} SOURCES)
    foreach(source ${sources})
        file(STRINGS ${source} includes_itself REGEX "hwy/foreach_target.h")
        if(includes_itself)
            set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
        endif()
    endforeach()
endfunction()

# natlock_library(NAME [USES natlock libraries...] [PRIVATE other libraries...]) makes natlock::NAME from src/.
function(natlock_library name)
    cmake_parse_arguments(arg "" "" "USES;PRIVATE" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
    add_library(natlock_${name} STATIC ${sources})
    add_library(natlock::${name} ALIAS natlock_${name})
    set_target_properties(natlock_${name} PROPERTIES EXPORT_NAME ${name})
    natlock_source_settings(natlock_${name} ${CMAKE_CURRENT_SOURCE_DIR}/src)
    natlock_compile_as_one(natlock_${name})
    target_compile_features(natlock_${name} PUBLIC cxx_std_20)
    target_include_directories(natlock_${name} PUBLIC
        $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    list(TRANSFORM arg_USES PREPEND natlock::)
    target_link_libraries(natlock_${name} PUBLIC ${arg_USES} PRIVATE ${arg_PRIVATE})
    set_property(GLOBAL APPEND PROPERTY natlock_libraries natlock_${name})
endfunction()
