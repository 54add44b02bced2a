mmusim_library(mmusim_engine .)
target_link_libraries(mmusim_engine PUBLIC mmusim_hw mmusim_base)
