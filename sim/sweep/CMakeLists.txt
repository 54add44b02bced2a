pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET GLOBAL libxxhash>=0.8)
mmusim_library(mmusim_sweep .)
target_link_libraries(mmusim_sweep PUBLIC mmusim_report PRIVATE PkgConfig::XXHASH)
