mmusim_tests(sweep test_support)
