add_library(mmusim_platform MODULE platform/exports.cpp platform/platform_engine.cpp)
set_target_properties(mmusim_platform PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden)
target_link_libraries(mmusim_platform PRIVATE mmusim_systemc mmusim_base)
mmusim_warnings(mmusim_platform)

mmusim_library(mmusim_engine .)
mmusim_embed(mmusim_engine platform_object ${CMAKE_CURRENT_BINARY_DIR}/mmusim_platform.so)
add_dependencies(mmusim_engine mmusim_platform)
target_link_libraries(mmusim_engine PUBLIC mmusim_hw mmusim_base Threads::Threads ${CMAKE_DL_LIBS})
