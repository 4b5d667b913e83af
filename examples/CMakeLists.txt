add_executable(buffer_by_rebalancing buffer_by_rebalancing.cpp)
target_link_libraries(buffer_by_rebalancing PRIVATE firmwatt::firmwatt)

# The tests also build this one as a project of its own, against an installed copy.
add_executable(small_battery own_evaluator/small_battery.cpp)
target_link_libraries(small_battery PRIVATE firmwatt::firmwatt)
