# What `cmake --install` lays out, and the Debian package that `cpack` makes of it.
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/mmusim)

install(TARGETS mmusim)
install(FILES ${PROJECT_BINARY_DIR}/manual/mmusim.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/manual/mmusim.bash RENAME mmusim
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY workloads DESTINATION ${CMAKE_INSTALL_DATADIR}/mmusim
        PATTERN CMakeLists.txt EXCLUDE)

install(TARGETS libmmusim mmusim_hw mmusim_systemc EXPORT mmusim-targets)
install(FILES hw/systemc/mmu_module.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/mmusim/hw/systemc)

install(EXPORT mmusim-targets NAMESPACE mmusim:: DESTINATION ${package_folder})
write_basic_package_version_file(mmusim-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/mmusim-config.cmake ${PROJECT_BINARY_DIR}/mmusim-config-version.cmake
        DESTINATION ${package_folder})

file(RELATIVE_PATH includes_from_libraries ${CMAKE_INSTALL_FULL_LIBDIR}
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/mmusim.pc.in mmusim.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/mmusim.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The mmusim project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# These are loaded or started on demand, so the linker's list lacks them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libarchive13, libsystemc, libstdc++6, libcapstone4, libunicorn2, qemu-user")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "valgrind, yosys, slurm-client, libsystemc-dev")
include(CPack)
