# Builds the style sheet and the scripts of the HTML reports into the program: see assets.hpp.in.
set(asset_folder ${CMAKE_CURRENT_LIST_DIR}/assets)
set(script_names scale.js marks.js raster.js chart.js page.js)
list(TRANSFORM script_names PREPEND ${asset_folder}/)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${asset_folder}/report.css ${script_names})

file(READ ${asset_folder}/report.css style)
set(script "")
foreach(script_name ${script_names})
    file(READ ${script_name} text)
    string(APPEND script "${text}")
endforeach()
configure_file(${CMAKE_CURRENT_LIST_DIR}/assets.hpp.in generated/report/assets.hpp @ONLY)
target_include_directories(natlock_apps_report SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
