option(MMUSIM_ISAL "Read gzip with ISA-L where it is installed" ON)

find_package(ZLIB REQUIRED)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET GLOBAL libzstd liblzma)
pkg_check_modules(ARCHIVE REQUIRED libarchive) # only its headers: it is loaded on demand

mmusim_library(mmusim_trace . formats input native)
target_include_directories(mmusim_trace PRIVATE ${ARCHIVE_INCLUDE_DIRS})
target_link_libraries(mmusim_trace PUBLIC mmusim_base
                      PRIVATE ZLIB::ZLIB PkgConfig::CODECS Threads::Threads ${CMAKE_DL_LIBS})

if(MMUSIM_ISAL)
  pkg_check_modules(ISAL IMPORTED_TARGET libisal)
endif()
if(MMUSIM_ISAL AND ISAL_FOUND)
  target_compile_definitions(mmusim_trace PRIVATE HAVE_ISAL)
  target_link_libraries(mmusim_trace PRIVATE PkgConfig::ISAL)
endif()
