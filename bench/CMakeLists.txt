file(GLOB sources CONFIGURE_DEPENDS *_benchmark.cpp)
add_executable(firmwatt_benchmarks ${sources})
target_link_libraries(firmwatt_benchmarks PRIVATE firmwatt fmt::fmt benchmark::benchmark_main)

if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  add_executable(count_operations count_operations.cpp)
  target_link_libraries(count_operations PRIVATE firmwatt fmt::fmt)
  # The counts are those of one compiler's optimised code.
  if(FIRMWATT_TESTS AND CMAKE_BUILD_TYPE STREQUAL "Release" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU"
     AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\." AND NOT FIRMWATT_SANITIZE AND NOT FIRMWATT_SANITIZE_THREADS)
    add_test(NAME OperationCounts COMMAND count_operations)
    set_tests_properties(OperationCounts PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600)
  endif()
endif()
