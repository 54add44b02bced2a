add_library(test_support STATIC mmusim.cpp)
target_compile_options(test_support PRIVATE -O0)
target_compile_definitions(test_support PRIVATE MMUSIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           MMUSIM_BINARY_DIR="${PROJECT_BINARY_DIR}")
target_link_libraries(test_support PUBLIC PkgConfig::JANSSON)
add_dependencies(test_support mmusim)
