# The reference page, the man page and the bash completion, all written from the program's tables.
add_executable(write_manual main.c completion.c man_page.c reference.c)
target_link_libraries(write_manual PRIVATE mmusim_cli m)
mmusim_embed(write_manual completion_script completion.sh)
mmusim_warnings(write_manual)

set(folder ${PROJECT_BINARY_DIR}/manual)
set(pages ${folder}/reference.md ${folder}/mmusim.1 ${folder}/mmusim.bash)
file(MAKE_DIRECTORY ${folder})
add_custom_command(OUTPUT ${pages} COMMAND write_manual ${pages} DEPENDS write_manual)
add_custom_target(manual ALL DEPENDS ${pages})
add_custom_target(update-reference DEPENDS manual COMMAND ${CMAKE_COMMAND} -E copy
                  ${folder}/reference.md ${PROJECT_SOURCE_DIR}/docs)
