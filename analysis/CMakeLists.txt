natlock_library(analysis USES decoder PRIVATE natlock::equaliser natlock::loop PkgConfig::natlock_hwy)
