mmusim_tests(replace mmusim_machine test_support)
target_sources(replace_tests PRIVATE peek.c)

# The program with the example of docs/writing-a-policy.md, and the registry row that the page gives.
# Objects that are named here take the place of those in the libraries.
set(page ${PROJECT_SOURCE_DIR}/docs/writing-a-policy.md)
set(registry ${PROJECT_SOURCE_DIR}/os/registry.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page} ${registry})
file(READ ${page} page_text)
file(READ ${registry} rows)
string(REGEX MATCH "ROW\\([^)]*\\)" row "${page_text}")
string(REPLACE "ROW(replace_fifo," "${row} ROW(replace_fifo," rows "${rows}")
file(GENERATE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/example/os/registry.h CONTENT "${rows}")

set(sources docs/examples/wsclock.c os/registry.c sim/config/keys.c sim/main.c)
list(TRANSFORM sources PREPEND ${PROJECT_SOURCE_DIR}/)
add_executable(mmusim_wsclock ${sources})
target_include_directories(mmusim_wsclock BEFORE PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/example)
target_link_libraries(mmusim_wsclock PRIVATE mmusim_cli m)
mmusim_warnings(mmusim_wsclock)
add_dependencies(replace_tests mmusim_wsclock)
