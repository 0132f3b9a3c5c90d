natlock_library(simulation USES line loop PRIVATE natlock::decoder natlock::equaliser)
