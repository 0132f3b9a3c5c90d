# 64-bit Windows, from Debian's MinGW-w64 and what dependencies.bash has built.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc-posix)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)

get_filename_component(natlock_windows_prefix ${CMAKE_CURRENT_LIST_DIR}/../build-windows/prefix ABSOLUTE)
set(CMAKE_FIND_ROOT_PATH ${natlock_windows_prefix})
set(CMAKE_PREFIX_PATH ${natlock_windows_prefix})
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
foreach(kind LIBRARY INCLUDE PACKAGE)
    set(CMAKE_FIND_ROOT_PATH_MODE_${kind} ONLY)
endforeach()
set(ENV{PKG_CONFIG_LIBDIR} ${natlock_windows_prefix}/lib/pkgconfig)
set(ENV{PKG_CONFIG_PATH} "")
set(PKG_CONFIG_ARGN --static CACHE STRING "")

# Nothing is left to a DLL but Windows itself.
foreach(kind EXE MODULE)
    set(CMAKE_${kind}_LINKER_FLAGS_INIT "-static -B${natlock_windows_prefix}/linker -L${natlock_windows_prefix}/lib")
endforeach()
