file(GLOB sources CONFIGURE_DEPENDS *_benchmark.cpp)
add_executable(firmwatt_benchmarks ${sources})
target_link_libraries(firmwatt_benchmarks PRIVATE firmwatt fmt::fmt benchmark::benchmark_main)

if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  add_executable(count_operations EXCLUDE_FROM_ALL count_operations.cpp)
  target_link_libraries(count_operations PRIVATE firmwatt fmt::fmt)
endif()
