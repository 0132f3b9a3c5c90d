natlock_library(live USES decoder loop)
