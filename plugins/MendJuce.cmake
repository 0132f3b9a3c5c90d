# Faults in some versions of JUCE, mended in copies of its files.

# Before 7.0.6 the VST3 wrapper copies a vector, and so allocates, for every block of input. It gets a mended header.
set(header juce_audio_processors/format_types/juce_VST3Common.h)
if(JUCE_VERSION VERSION_LESS 7.0.6)
    file(READ ${JUCE_MODULES_DIR}/${header} original)
    string(REPLACE "const auto mapping = map[busIndex]" "const auto& mapping = map[busIndex]" mended "${original}")
    if(mended STREQUAL original)
        message(FATAL_ERROR "${JUCE_MODULES_DIR}/${header} of JUCE ${JUCE_VERSION} lacks the line that we mend, so the "
            "VST3 plugins might allocate on the audio thread. Use JUCE 7.0.5 or later, as its makers or Debian supply it.")
    endif()
    file(CONFIGURE OUTPUT ${juce_wrapper_headers}/${header} CONTENT "@mended@" @ONLY)
else()
    file(REMOVE ${juce_wrapper_headers}/${header}) # from before JUCE was upgraded
endif()

# JUCE 8 asks for the user's language whenever it lays out text. Some versions then leave the host's whole process in
# the user's locale, where the decimal point may be a comma. Our copy changes only its own thread's, and puts it back.
set(core ${JUCE_MODULES_DIR}/juce_core)
set(system_stats native/juce_SystemStats_linux.cpp)
if(juce_on_x11 AND JUCE_VERSION VERSION_GREATER_EQUAL 8)
    file(READ ${core}/${system_stats} original)
    string(REPLACE [[auto oldLocale = ::setlocale (LC_ALL, "");]]
        [[auto user = ::newlocale (LC_ALL_MASK, "", nullptr); auto oldLocale = ::uselocale (user);]] begun "${original}")
    if(NOT begun STREQUAL original)
        string(REPLACE "::setlocale (LC_ALL, oldLocale);"
            "::uselocale (oldLocale); if (user != nullptr) ::freelocale (user);" mended "${begun}")
        if(mended STREQUAL begun)
            message(FATAL_ERROR "${core}/${system_stats} of JUCE ${JUCE_VERSION} lacks a line that we mend, so the "
                "plugins might change their host's locale. Use JUCE as its makers or Debian supply it.")
        endif()
        # A quoted include is sought beside its includer first, so the module's main file is copied too.
        set(copy ${CMAKE_CURRENT_BINARY_DIR}/juce_core)
        file(CONFIGURE OUTPUT ${copy}/${system_stats} CONTENT "@mended@" @ONLY)
        configure_file(${core}/juce_core.cpp ${copy}/juce_core.cpp COPYONLY)
        set_source_files_properties(${core}/juce_core.cpp PROPERTIES HEADER_FILE_ONLY ON)
        set_source_files_properties(${copy}/juce_core.cpp PROPERTIES INCLUDE_DIRECTORIES ${core})
        target_sources(natlock_juce PRIVATE ${copy}/juce_core.cpp)
    endif()
endif()
