mmusim_library(mmusim_hw model)
