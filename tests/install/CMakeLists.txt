# A sanitized library cannot be linked into an ordinary outside project.
if(NOT MMUSIM_SANITIZE)
  mmusim_tests(install test_support)
  add_dependencies(install_tests manual libmmusim programs)
endif()
