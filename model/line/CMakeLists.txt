natlock_library(line USES coder)
