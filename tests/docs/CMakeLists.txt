set(reference ${PROJECT_SOURCE_DIR}/docs/parameters.md)
add_executable(parameter_reference parameter_reference.cpp)
target_link_libraries(parameter_reference PRIVATE firmwatt_commands fmt::fmt)
add_custom_target(docs
  COMMAND parameter_reference > parameters.md
  COMMAND ${CMAKE_COMMAND} -E copy parameters.md ${reference})
add_test(NAME Docs.ParameterReferenceIsCurrent COMMAND sh -c
  [["$0" | diff -u "$1" - || ! echo "Refresh it: cmake --build build --target docs"]]
  $<TARGET_FILE:parameter_reference> ${reference})

# The examples run against the installed copy, as a reader's would.
if(FIRMWATT_PYTHON AND TARGET firmwatt_shared)
  cmake_path(SET scratch NORMALIZE ${CMAKE_CURRENT_BINARY_DIR}/../installed/scratch)
  add_test(NAME Docs.ExamplesAndLinks WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider tests/docs)
  # The longest test. Its cost makes ctest start it early, beside the others.
  set_tests_properties(Docs.ExamplesAndLinks PROPERTIES FIXTURES_REQUIRED installed TIMEOUT 600 COST 100
    ENVIRONMENT "PYTHONPATH=${scratch}/python;FIRMWATT_PREFIX=${scratch}/prefix;CXX=${CMAKE_CXX_COMPILER};CMAKE_GENERATOR=${CMAKE_GENERATOR}")
endif()
