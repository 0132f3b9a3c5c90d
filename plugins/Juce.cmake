# JUCE 7 or 8, compiled once for all of the plugins. juce_add_plugin() would compile it once for each.
find_package(JUCE CONFIG REQUIRED)
find_package(Threads REQUIRED)

if(UNIX AND NOT APPLE)
    set(juce_on_x11 ON)
endif()

set(juce_modules core events data_structures graphics gui_basics gui_extra audio_basics audio_devices audio_processors
    audio_utils)
set(juce_sdks ${JUCE_MODULES_DIR}/juce_audio_processors/format_types)
set(juce_formats VST3)
if(juce_on_x11)
    list(APPEND juce_formats LV2)
else()
    list(APPEND juce_modules audio_formats) # only parts of audio_utils that we never call need it, but the linker asks
endif()
foreach(format ${juce_formats})
    get_target_property(juce_${format}_sources juce::juce_audio_plugin_client_${format} INTERFACE_SOURCES)
    list(FILTER juce_${format}_sources INCLUDE REGEX "/juce_audio_plugin_client_${format}[.]|_VST_utils[.]mm$")
endforeach()

add_library(natlock_juce STATIC)
foreach(module ${juce_modules})
    # JUCE's own target knows what a module compiles and links on each system. To link it would compile it again.
    get_target_property(sources juce::juce_${module} INTERFACE_JUCE_MODULE_SOURCES)
    list(FILTER sources EXCLUDE REGEX "_(ara|lv2_libs)[.][a-z]+$") # which are for hosts
    target_sources(natlock_juce PRIVATE ${sources})
    get_target_property(needs juce::juce_${module} INTERFACE_LINK_LIBRARIES)
    if(needs AND NOT juce_on_x11)
        list(FILTER needs EXCLUDE REGEX "^juce_")
        target_link_libraries(natlock_juce PUBLIC ${needs})
    endif()
    target_compile_definitions(natlock_juce PUBLIC JUCE_MODULE_AVAILABLE_juce_${module}=1)
endforeach()
target_include_directories(natlock_juce SYSTEM PUBLIC
    ${JUCE_MODULES_DIR} ${juce_sdks}/VST3_SDK ${juce_sdks}/LV2_SDK ${juce_sdks}/LV2_SDK/lv2)
target_compile_definitions(natlock_juce PUBLIC
    JUCE_GLOBAL_MODULE_SETTINGS_INCLUDED=1 NDEBUG=1 _NDEBUG=1 JUCE_WEB_BROWSER=0 JUCE_USE_CURL=0)
set_source_files_properties(${JUCE_MODULES_DIR}/juce_audio_formats/juce_audio_formats.cpp PROPERTIES COMPILE_OPTIONS -O0
    COMPILE_DEFINITIONS "JUCE_USE_FLAC=0;JUCE_USE_OGGVORBIS=0;JUCE_USE_WINDOWS_MEDIA_FORMAT=0")
# The signal work is done in the libraries, so more optimisation here would only lengthen the build.
target_compile_options(natlock_juce PUBLIC -O1 -g0 -ffunction-sections -fdata-sections -fvisibility=hidden
    $<$<COMPILE_LANGUAGE:CXX>:-fvisibility-inlines-hidden> PRIVATE -w)
foreach(module data_structures gui_basics gui_extra audio_utils) # these only answer the mouse and the keyboard
    set_source_files_properties(${JUCE_MODULES_DIR}/juce_${module}/juce_${module}.cpp PROPERTIES COMPILE_OPTIONS -O0)
endforeach()
set(juce_packages)
if(juce_on_x11)
    set(juce_packages alsa freetype2)
    target_compile_definitions(natlock_juce PUBLIC LINUX=1 JUCE_USE_XCURSOR=0 JUCE_JACK=1)
    # On JACK each program goes by its own name, which glibc keeps in this variable.
    set_source_files_properties(${JUCE_MODULES_DIR}/juce_audio_devices/juce_audio_devices.cpp PROPERTIES
        COMPILE_DEFINITIONS JUCE_JACK_CLIENT_NAME=program_invocation_short_name)
    target_link_options(natlock_juce PUBLIC LINKER:--as-needed)
endif()
target_link_options(natlock_juce PUBLIC $<IF:$<PLATFORM_ID:Darwin>,LINKER:-dead_strip,LINKER:--gc-sections>)
if(NOT EXISTS ${JUCE_MODULES_DIR}/juce_graphics/image_formats/pnglib) # Debian takes out JUCE's copies
    list(APPEND juce_packages libjpeg libpng zlib)
endif()
if(juce_packages)
    pkg_check_modules(natlock_juce_needs REQUIRED IMPORTED_TARGET GLOBAL ${juce_packages})
    target_link_libraries(natlock_juce PUBLIC PkgConfig::natlock_juce_needs)
endif()
target_link_libraries(natlock_juce PUBLIC Threads::Threads ${CMAKE_DL_LIBS})
set_target_properties(natlock_juce PROPERTIES CXX_STANDARD 17 EXPORT_COMPILE_COMMANDS OFF)

if(JUCE_VERSION VERSION_LESS 8)
    set(juce_licence GPLv3)
    target_compile_definitions(natlock_juce PUBLIC JUCE_DISPLAY_SPLASH_SCREEN=0) # which JUCE allows under the GPL
else()
    set(juce_licence AGPLv3)
    if(juce_on_x11)
        pkg_check_modules(natlock_fontconfig REQUIRED IMPORTED_TARGET GLOBAL fontconfig)
        target_link_libraries(natlock_juce PUBLIC PkgConfig::natlock_fontconfig)
    endif()
    # The wrapper names these in its code for replacing a VST2 plugin, which is switched off.
    set_source_files_properties(${juce_VST3_sources} PROPERTIES
        COMPILE_DEFINITIONS "JucePlugin_VSTUniqueID=0;JucePlugin_VersionCode=0")
endif()
# For the package's description, and for the test host.
set(NATLOCK_PLUGIN_LICENCE ${juce_licence} PARENT_SCOPE)
set(NATLOCK_JUCE_HOSTING_SOURCE ${JUCE_MODULES_DIR}/juce_audio_processors/juce_audio_processors.cpp PARENT_SCOPE)

# The wrappers are compiled for each plugin, and do little for each block.
set_source_files_properties(${juce_VST3_sources} ${juce_LV2_sources} PROPERTIES COMPILE_OPTIONS -O0)
set(juce_wrapper_headers ${CMAKE_CURRENT_BINARY_DIR}/wrapper_headers)
file(CONFIGURE OUTPUT ${juce_wrapper_headers}/JuceLV2Defines.h CONTENT "")

include(MendJuce.cmake)
