# clang with libc++, the standard library of macOS. Debian's compiled fmt is for libstdc++, so only its headers are used.
libcxx_packages=(clang libc++-dev libc++abi-dev)
libcxx_options=(-DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ '-DCMAKE_CXX_FLAGS=-stdlib=libc++ -DFMT_HEADER_ONLY')
