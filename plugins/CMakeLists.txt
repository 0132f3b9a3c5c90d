include(Juce.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/AudioQueue.cmake)

# The instruments: all that the plugins do to audio. No JUCE.
file(GLOB shell_sources CONFIGURE_DEPENDS common/parameter.cpp common/processor.cpp panel/*.cpp */*_panel.cpp
    */*_display.cpp monitor/history_text.cpp)
file(GLOB instrument_sources CONFIGURE_DEPENDS */*.cpp)
list(REMOVE_ITEM instrument_sources ${shell_sources})
add_library(natlock_instruments STATIC ${instrument_sources})
natlock_source_settings(natlock_instruments)
natlock_compile_as_one(natlock_instruments)
target_link_libraries(natlock_instruments PUBLIC natlock::decoder natlock::equaliser natlock::line natlock::analysis
    natlock_audio_queue fmt::fmt)
target_include_directories(natlock_instruments INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})

# Their dealings with the host, and their windows.
add_library(natlock_plugin_shell STATIC ${shell_sources})
natlock_source_settings(natlock_plugin_shell)
natlock_compile_as_one(natlock_plugin_shell)
target_link_libraries(natlock_plugin_shell PUBLIC natlock_instruments natlock_juce)

add_library(natlock_standalone OBJECT standalone.cpp sound_device.cpp)
natlock_source_settings(natlock_standalone)
natlock_compile_as_one(natlock_standalone)
target_compile_definitions(natlock_standalone PRIVATE NATLOCK_VERSION="${PROJECT_VERSION}")
target_link_libraries(natlock_standalone PUBLIC natlock_plugin_shell)

add_custom_target(natlock_plugins)

# Makes one plugin as VST3, a program, and on Linux LV2. Hosts know a plugin by CODE and URI, so those never change.
# A mixer's strip shows only the start of NAME, so the names differ early.
function(natlock_plugin id)
    cmake_parse_arguments(arg "INSTRUMENT;MIDI_OUT" "NAME;FILE;CODE;CATEGORY;DESCRIPTION" "" ${ARGN})
    set(file ${arg_FILE})
    string(HEX ${arg_CODE} code)
    string(HEX Ntlk maker_code)
    set(target natlock_${id})
    set(vst3 ${CMAKE_CURRENT_BINARY_DIR}/vst3/${file}.vst3)
    set(lv2 ${CMAKE_CURRENT_BINARY_DIR}/lv2/${file}.lv2)

    add_library(${target}_entry OBJECT entry.cpp)
    natlock_source_settings(${target}_entry)
    target_compile_definitions(${target}_entry PRIVATE NATLOCK_NEW_PLUGIN=new_${id})
    set_target_properties(${target}_entry PROPERTIES CXX_VISIBILITY_PRESET hidden)

    foreach(format ${juce_formats})
        add_library(${target}_${format} MODULE ${juce_${format}_sources})
        target_link_libraries(${target}_${format} PRIVATE ${target}_entry natlock_plugin_shell)
        add_dependencies(natlock_plugins ${target}_${format})
        if(juce_on_x11)
            # Nothing but the entry points is exported, so that nothing clashes with the host or another plugin.
            target_link_options(${target}_${format} PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined)
        endif()
        target_compile_options(${target}_${format} PRIVATE -w)
        target_include_directories(${target}_${format} PRIVATE ${juce_wrapper_headers})
        target_compile_definitions(${target}_${format} PRIVATE
            JucePlugin_Build_${format}=1 JucePlugin_Name="${arg_NAME}" JucePlugin_Desc="${arg_DESCRIPTION}"
            JucePlugin_Manufacturer="Natlock" JucePlugin_ManufacturerWebsite="" JucePlugin_ManufacturerEmail=""
            JucePlugin_ManufacturerCode=0x${maker_code} JucePlugin_PluginCode=0x${code}
            JucePlugin_LV2URI="urn:natlock:${id}" JucePlugin_Vst3Category="${arg_CATEGORY}"
            JucePlugin_VersionString="${PROJECT_VERSION}" JucePlugin_EditorRequiresKeyboardFocus=1
            JucePlugin_IsSynth=$<BOOL:${arg_INSTRUMENT}> JucePlugin_WantsMidiInput=$<BOOL:${arg_INSTRUMENT}>
            JucePlugin_ProducesMidiOutput=$<BOOL:${arg_MIDI_OUT}>
            JUCE_VST3_CAN_REPLACE_VST2=0 JUCE_VST3_EMULATE_MIDI_CC_WITH_PARAMETERS=0)
        set_target_properties(${target}_${format} PROPERTIES
            PREFIX "" OUTPUT_NAME ${file} CXX_STANDARD 17 EXPORT_COMPILE_COMMANDS OFF)
    endforeach()

    if(APPLE)
        set_target_properties(${target}_VST3 PROPERTIES BUNDLE ON BUNDLE_EXTENSION vst3
            MACOSX_BUNDLE_GUI_IDENTIFIER natlock.${id} LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/vst3)
        install(TARGETS ${target}_VST3 DESTINATION VST3 COMPONENT plugins)
    elseif(WIN32)
        set_target_properties(${target}_VST3 PROPERTIES SUFFIX .vst3 LIBRARY_OUTPUT_DIRECTORY ${vst3}/Contents/x86_64-win)
        install(TARGETS ${target}_VST3 DESTINATION VST3/${file}.vst3/Contents/x86_64-win COMPONENT plugins)
    else()
        # Hosts look in lib, whatever the architecture.
        set(contents Contents/${JUCE_TARGET_ARCHITECTURE}-linux)
        set_target_properties(${target}_VST3 PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${vst3}/${contents})
        install(TARGETS ${target}_VST3 DESTINATION lib/vst3/${file}.vst3/${contents} COMPONENT plugins)

        set_target_properties(${target}_LV2 PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${lv2}
            LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/MendTurtle.cmake)
        add_custom_command(TARGET ${target}_LV2 POST_BUILD VERBATIM
            COMMAND juce::juce_lv2_helper $<TARGET_FILE:${target}_LV2> # writes the bundle's Turtle files
            COMMAND ${CMAKE_COMMAND} -DBUNDLE=${lv2} -P ${CMAKE_CURRENT_SOURCE_DIR}/MendTurtle.cmake)
        install(TARGETS ${target}_LV2 DESTINATION lib/lv2/${file}.lv2 COMPONENT plugins)
        install(DIRECTORY ${lv2} DESTINATION lib/lv2 COMPONENT plugins FILES_MATCHING PATTERN *.ttl)
    endif()

    add_executable(${target}_program WIN32 MACOSX_BUNDLE)
    target_link_libraries(${target}_program PRIVATE ${target}_entry natlock_standalone)
    set_target_properties(${target}_program PROPERTIES OUTPUT_NAME ${file})
    add_dependencies(natlock_plugins ${target}_program)
    install(TARGETS ${target}_program DESTINATION ${CMAKE_INSTALL_BINDIR} COMPONENT plugins)
endfunction()

natlock_plugin(sender NAME "Natlock Sender" FILE natlock-tone-sender CODE Send INSTRUMENT
    CATEGORY "Instrument|Synth" DESCRIPTION "Sends the eight Natlock tones and the line-up sequence")
natlock_plugin(simulator NAME "Natlock Simulator" FILE natlock-line-simulator CODE Line CATEGORY "Fx|Tools"
    DESCRIPTION "A model of a control circuit: loss, delay, noise and faults")
natlock_plugin(equaliser NAME "Natlock Equaliser" FILE natlock-line-equaliser CODE Equa CATEGORY "Fx|EQ"
    DESCRIPTION "Levels the eight Natlock tones: by hand, from a file, or learned from the line")
natlock_plugin(monitor NAME "Natlock Monitor" FILE natlock-tone-monitor CODE Moni MIDI_OUT CATEGORY "Fx|Analyzer"
    DESCRIPTION "Decodes and measures a Natlock control line, and sends its commands as MIDI")
