mmusim_tests(library libmmusim test_support)
