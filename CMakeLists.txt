cmake_minimum_required(VERSION 3.25)
project(firmwatt VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "Monte Carlo engine for microgrid power guarantees")

option(FIRMWATT_TESTS "Build the tests" OFF)
option(FIRMWATT_BENCHMARKS "Build the Google Benchmark suites" OFF)
option(FIRMWATT_WERROR "Treat warnings as errors" OFF)
option(FIRMWATT_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(kernels)
add_subdirectory(engine)
add_subdirectory(validation)
add_subdirectory(cli)
add_subdirectory(examples)
if(FIRMWATT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(FIRMWATT_BENCHMARKS)
  add_subdirectory(bench)
endif()
