mmusim_library(mmusim_os . fault fetch lib load replace vm)
target_compile_options(mmusim_os PRIVATE -ffreestanding)
add_subdirectory(rv64)
