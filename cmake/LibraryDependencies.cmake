# What the libraries link. The installed package reads this file too.
find_package(PkgConfig REQUIRED)
pkg_check_modules(natlock_hwy REQUIRED IMPORTED_TARGET GLOBAL libhwy)
pkg_check_modules(natlock_kissfft REQUIRED IMPORTED_TARGET GLOBAL kissfft-float)
pkg_check_modules(natlock_soxr REQUIRED IMPORTED_TARGET GLOBAL soxr)
find_package(fmt REQUIRED)
