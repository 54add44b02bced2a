mmusim_tests(base mmusim_base)
