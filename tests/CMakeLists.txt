include(GoogleTest)

# No test comes near this many seconds, even under the sanitizers. It ends one that hangs.
set(time_limit 600)
# Runs a command, which must both succeed and print a match for a pattern.
set(expect_output ${CMAKE_CURRENT_SOURCE_DIR}/support/expect-output)

# Each folder that holds *_test.cpp files becomes one executable, <folder>_tests.
file(GLOB test_files CONFIGURE_DEPENDS */*_test.cpp)
list(TRANSFORM test_files REPLACE "/[^/]*$" "" OUTPUT_VARIABLE test_folders)
list(REMOVE_DUPLICATES test_folders)
foreach(folder IN LISTS test_folders)
  get_filename_component(name ${folder} NAME)
  firmwatt_sources(sources ${folder})
  add_executable(${name}_tests ${sources})
  firmwatt_group(${name}_tests ${name} 250000 ${sources})
  target_compile_options(${name}_tests PRIVATE $<$<CONFIG:Release>:-O1>)
  target_link_libraries(${name}_tests PRIVATE
    firmwatt_commands GTest::gmock GTest::gtest_main rapidcheck Eigen3::Eigen fmt::fmt)
  target_include_directories(${name}_tests SYSTEM PRIVATE ${PCG_INCLUDE_DIR})
  # Most of a test's compilation would go to these headers. OpenMP's flag rules out sharing them.
  if(FIRMWATT_GROUPED AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    if(NOT DEFINED first_tests)
      set(first_tests ${name}_tests)
      target_precompile_headers(${first_tests} PRIVATE
        <fmt/format.h> <gmock/gmock.h> <filesystem> <fstream> <nlohmann/json.hpp> <random>)
    elseif(NOT name STREQUAL "scheduling")
      target_precompile_headers(${name}_tests REUSE_FROM ${first_tests})
    endif()
  endif()
  gtest_discover_tests(${name}_tests DISCOVERY_MODE PRE_TEST
    PROPERTIES ENVIRONMENT RC_PARAMS=seed=1 TIMEOUT ${time_limit})
endforeach()

add_dependencies(cli_tests firmwatt_command)
target_compile_definitions(cli_tests PRIVATE FIRMWATT_COMMAND="$<TARGET_FILE:firmwatt_command>"
  FIRMWATT_STORED_FILES="${CMAKE_CURRENT_SOURCE_DIR}/cli/stored")

add_dependencies(runs_tests firmwatt_command)
target_compile_definitions(runs_tests PRIVATE FIRMWATT_COMMAND="$<TARGET_FILE:firmwatt_command>"
  FIRMWATT_STORED_FILES="${CMAKE_CURRENT_SOURCE_DIR}/runs/stored")
if(TARGET firmwatt-mpi)
  add_dependencies(runs_tests firmwatt-mpi)
  target_compile_definitions(runs_tests PRIVATE FIRMWATT_MPIEXEC="${MPIEXEC_EXECUTABLE}")
endif()

target_compile_definitions(layers_tests PRIVATE FIRMWATT_ROOT="${PROJECT_SOURCE_DIR}")
target_link_libraries(series_tests PRIVATE LibArchive::LibArchive)
target_link_libraries(scheduling_tests PRIVATE OpenMP::OpenMP_CXX TBB::tbb)

add_test(NAME example COMMAND
  ${expect_output} "300 rebalances: buffer 1\\.[345]" $<TARGET_FILE:buffer_by_rebalancing>)
set_tests_properties(example PROPERTIES TIMEOUT ${time_limit})

if(TARGET firmwatt_shared)
  add_subdirectory(installed)
endif()

add_subdirectory(docs)
add_subdirectory(release)

if(FIRMWATT_PYTHON)
  add_test(NAME PinnedOutputs WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider tests/pinned)
  set_tests_properties(PinnedOutputs PROPERTIES TIMEOUT ${time_limit}
    ENVIRONMENT FIRMWATT=$<TARGET_FILE:firmwatt_command>)
endif()
