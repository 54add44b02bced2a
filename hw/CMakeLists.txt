mmusim_library(mmusim_hw model)
target_include_directories(mmusim_hw INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/mmusim>)
set_target_properties(mmusim_hw PROPERTIES EXPORT_NAME model)
add_subdirectory(systemc)

# What was found stays out of the cached option, so a Verilator that is installed later counts.
option(MMUSIM_RTL "Build --engine rtl, if Verilator 5 is there" ON)
find_package(verilator 5 QUIET HINTS $ENV{VERILATOR_ROOT})
if(MMUSIM_RTL AND verilator_FOUND)
  add_subdirectory(verilator)
endif()
