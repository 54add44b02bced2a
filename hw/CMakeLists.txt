mmusim_library(mmusim_hw model)
target_include_directories(mmusim_hw INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/mmusim>)
set_target_properties(mmusim_hw PROPERTIES EXPORT_NAME model)
add_subdirectory(systemc)

find_package(verilator 5 QUIET HINTS $ENV{VERILATOR_ROOT})
option(MMUSIM_RTL "Build --engine rtl, which needs Verilator 5" ${verilator_FOUND})
if(MMUSIM_RTL)
  add_subdirectory(verilator)
endif()

# For other people's platforms: find_package(mmusim) gives mmusim::model and mmusim::systemc.
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/mmusim)
install(TARGETS mmusim_hw mmusim_systemc EXPORT mmusim-targets)
install(EXPORT mmusim-targets NAMESPACE mmusim:: DESTINATION ${package_folder})
install(FILES ${PROJECT_SOURCE_DIR}/cmake/mmusim-config.cmake DESTINATION ${package_folder})
install(FILES registers.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/mmusim/hw)
install(DIRECTORY model systemc DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/mmusim/hw
        FILES_MATCHING PATTERN *.h PATTERN *.hpp PATTERN example EXCLUDE)
