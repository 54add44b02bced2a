# It runs inside QEMU, which has no sanitizer runtime. Binding at load time makes a QEMU that lacks
# a function refuse the plugin, instead of dying in mid-run.
set_directory_properties(PROPERTIES COMPILE_OPTIONS "-O2;-fno-plt" LINK_OPTIONS "-s;LINKER:-z,now")
add_library(mmusim_plugin MODULE plugin.c)
set_target_properties(mmusim_plugin PROPERTIES PREFIX "" OUTPUT_NAME plugin)
target_link_libraries(mmusim_plugin PRIVATE Threads::Threads)
mmusim_warnings(mmusim_plugin)
