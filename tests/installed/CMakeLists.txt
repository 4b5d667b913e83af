# Tests of an installed copy, which see nothing of the source tree's headers or libraries.
set(scratch ${CMAKE_CURRENT_BINARY_DIR}/scratch)
set(prefix ${scratch}/prefix)

add_test(NAME Installed.Clear COMMAND ${CMAKE_COMMAND} -E rm -rf ${scratch})
add_test(NAME Installed.Copy COMMAND ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR} --prefix ${prefix})
set_tests_properties(Installed.Copy PROPERTIES DEPENDS Installed.Clear)
set_tests_properties(Installed.Clear Installed.Copy PROPERTIES FIXTURES_SETUP installed)

add_test(NAME Installed.SeparateProject COMMAND
  ${expect_output} "chance of an outage: 0\\.[0-9]+ ± 0\\.001" ${CMAKE_CTEST_COMMAND}
  --build-and-test ${prefix}/share/doc/firmwatt/examples/own_evaluator ${scratch}/own_evaluator
  --build-generator ${CMAKE_GENERATOR}
  --build-options -DCMAKE_PREFIX_PATH=${prefix} -DCMAKE_BUILD_TYPE=Release
    -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER} "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror"
  --test-command small_battery)
set_tests_properties(Installed.SeparateProject PROPERTIES FIXTURES_REQUIRED installed
  TIMEOUT ${time_limit})

if(FIRMWATT_PYTHON)
  add_test(NAME Installed.CopyPython COMMAND
    ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR} --prefix ${scratch}/python --component python)
  set_tests_properties(Installed.CopyPython PROPERTIES DEPENDS Installed.Clear FIXTURES_SETUP installed)
  add_test(NAME Installed.Python WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    COMMAND ${Python_EXECUTABLE} -m pytest -q -p no:cacheprovider)
  set_tests_properties(Installed.Python PROPERTIES FIXTURES_REQUIRED installed TIMEOUT 300
    ENVIRONMENT_MODIFICATION "PYTHONPATH=set:${scratch}/python;PATH=path_list_prepend:${prefix}/bin")
endif()

# Programs that were written for a release, and are never edited.
foreach(release 0.1.0 0.2.0)
  # The first release's programs lie in the folder itself.
  string(REPLACE /0.1.0 "" folder released/${release})
  set(folder ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
  string(REPLACE . _ program program_${release})
  add_test(NAME Installed.ReleasedProgram.${release} COMMAND ${CMAKE_CTEST_COMMAND}
    --build-and-test ${folder} ${scratch}/${program}
    --build-generator ${CMAKE_GENERATOR}
    --build-options -DCMAKE_PREFIX_PATH=${prefix} -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}
      "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror"
    --test-command ${program})
  set_tests_properties(Installed.ReleasedProgram.${release} PROPERTIES FIXTURES_REQUIRED installed
    TIMEOUT 300)
  if(FIRMWATT_PYTHON)
    add_test(NAME Installed.ReleasedPythonProgram.${release}
      COMMAND ${Python_EXECUTABLE} ${folder}/${program}.py)
    set_tests_properties(Installed.ReleasedPythonProgram.${release} PROPERTIES
      FIXTURES_REQUIRED installed TIMEOUT 300
      ENVIRONMENT_MODIFICATION "PYTHONPATH=set:${scratch}/python")
  endif()
endforeach()
