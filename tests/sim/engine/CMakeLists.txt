mmusim_tests(engine mmusim_engine test_support)
