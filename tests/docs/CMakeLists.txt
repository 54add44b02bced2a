mmusim_tests(docs test_support)
add_dependencies(docs_tests manual programs)
