# Each part uses only those before it.
mmusim_library(mmusim_base base)
add_subdirectory(trace)
add_subdirectory(engine)
