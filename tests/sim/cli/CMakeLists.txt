mmusim_tests(cli test_support)
