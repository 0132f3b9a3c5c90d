natlock_library(dsp PRIVATE PkgConfig::natlock_hwy PkgConfig::natlock_kissfft PkgConfig::natlock_soxr fmt::fmt)
