mmusim_tests(analysis test_support)
