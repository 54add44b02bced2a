mmusim_tests(report test_support)
