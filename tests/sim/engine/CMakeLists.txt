mmusim_tests(engine mmusim_engine)
target_compile_definitions(engine_tests PRIVATE RTL_IS_BUILT=$<BOOL:${MMUSIM_RTL}>)
