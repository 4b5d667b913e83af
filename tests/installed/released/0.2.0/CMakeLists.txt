# A user's project, as it was written for release 0.2.0.
cmake_minimum_required(VERSION 3.25)
project(released_program LANGUAGES CXX)

find_package(firmwatt 0.2 REQUIRED)

add_executable(program_0_2_0 program_0_2_0.cpp)
target_link_libraries(program_0_2_0 PRIVATE firmwatt::firmwatt)
