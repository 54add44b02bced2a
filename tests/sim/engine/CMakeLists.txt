mmusim_tests(engine mmusim_engine)
