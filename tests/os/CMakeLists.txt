mmusim_tests(os mmusim_machine test_support)
