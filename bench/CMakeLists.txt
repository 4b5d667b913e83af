file(GLOB sources CONFIGURE_DEPENDS *_benchmark.cpp)
add_executable(firmwatt_benchmarks ${sources})
target_link_libraries(firmwatt_benchmarks PRIVATE firmwatt fmt::fmt benchmark::benchmark_main)
