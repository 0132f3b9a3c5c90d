natlock_library(loop USES coder)
