# What find_package(mmusim) reads. It gives mmusim::mmusim, the C library; and, where SystemC is
# installed, mmusim::systemc, the MMU as a TLM-2.0 module.
find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(SYSTEMC QUIET IMPORTED_TARGET systemc)
endif()
include(${CMAKE_CURRENT_LIST_DIR}/mmusim-targets.cmake)
