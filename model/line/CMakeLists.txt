natlock_library(line USES coder PRIVATE PkgConfig::natlock_hwy)
