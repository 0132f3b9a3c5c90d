# What cmake --install and CPack deliver, in three components. The plugins' rules are in plugins/.
include(CMakePackageConfigHelpers)

if(NATLOCK_PROGRAM)
    set(manual ${PROJECT_BINARY_DIR}/apps/manual)
    install(TARGETS natlock_program COMPONENT program)
    install(FILES ${manual}/natlock.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT program)
    install(FILES ${manual}/natlock.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME natlock COMPONENT program)
    install(FILES README.md LICENSE TYPE DOC COMPONENT program)
    install(DIRECTORY docs examples/systemd TYPE DOC COMPONENT program)
endif()

get_property(libraries GLOBAL PROPERTY natlock_libraries)
install(TARGETS ${libraries} EXPORT natlockTargets COMPONENT dev)
foreach(library ${libraries})
    get_target_property(folder ${library} SOURCE_DIR)
    install(DIRECTORY ${folder}/include/ TYPE INCLUDE COMPONENT dev)
endforeach()
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/natlock)
install(EXPORT natlockTargets NAMESPACE natlock:: DESTINATION ${package_folder} COMPONENT dev)
write_basic_package_version_file(natlockConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/natlockConfig.cmake cmake/LibraryDependencies.cmake ${PROJECT_BINARY_DIR}/natlockConfigVersion.cmake
    DESTINATION ${package_folder} COMPONENT dev)

if(PROJECT_IS_TOP_LEVEL)
    set(CPACK_GENERATOR DEB)
    set(CPACK_PACKAGE_CONTACT "The natlock project")
    set(CPACK_STRIP_FILES ON)
    set(CPACK_DEB_COMPONENT_INSTALL ON)
    set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
    set(CPACK_DEBIAN_PACKAGE_SECTION sound)
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
    set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME natlock)
    set(CPACK_DEBIAN_PROGRAM_DESCRIPTION "The natlock program: tones, line-up, analysis, the loop and video.")
    set(CPACK_DEBIAN_DEV_DESCRIPTION "Static libraries, headers and the CMake package.")
    set(CPACK_DEBIAN_DEV_PACKAGE_SECTION libdevel)
    set(CPACK_DEBIAN_DEV_PACKAGE_DEPENDS "pkg-config, libfmt-dev, libhwy-dev, libkissfft-dev, libsoxr-dev")
    set(CPACK_DEBIAN_PLUGINS_DESCRIPTION
        "Four test sets as VST3, LV2 and programs. JUCE makes these ${NATLOCK_PLUGIN_LICENCE}.")
    # JUCE opens these while it runs, where dpkg-shlibdeps cannot see them.
    set(CPACK_DEBIAN_PLUGINS_PACKAGE_DEPENDS "fonts-dejavu-core, libx11-6, libxext6")
    include(CPack)
endif()
