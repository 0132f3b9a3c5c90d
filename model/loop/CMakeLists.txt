natlock_library(loop USES coder PRIVATE natlock::decoder natlock::equaliser natlock::line)
