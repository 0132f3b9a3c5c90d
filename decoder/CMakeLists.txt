natlock_library(decoder USES coder PRIVATE PkgConfig::natlock_hwy)
