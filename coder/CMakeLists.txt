natlock_library(coder USES dsp PRIVATE fmt::fmt)
