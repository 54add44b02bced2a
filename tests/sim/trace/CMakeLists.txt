mmusim_tests(trace mmusim_trace test_support)
