# A project of its own, which uses an installed firmwatt.
cmake_minimum_required(VERSION 3.25)
project(small_battery LANGUAGES CXX)

find_package(firmwatt 0.1 REQUIRED)

add_executable(small_battery small_battery.cpp)
target_link_libraries(small_battery PRIVATE firmwatt::firmwatt)
