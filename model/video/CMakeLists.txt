natlock_library(video USES loop PRIVATE fmt::fmt)
