# Of several copies of a template, the linker keeps the first. The engine's are the fastest.
add_executable(firmwatt_command main.cpp $<TARGET_OBJECTS:firmwatt>)
set_target_properties(firmwatt_command PROPERTIES OUTPUT_NAME firmwatt)
target_link_libraries(firmwatt_command PRIVATE firmwatt_commands)

if(MPI_CXX_FOUND)
  add_executable(firmwatt-mpi mpi/main.cpp)
  target_link_libraries(firmwatt-mpi PRIVATE firmwatt_commands MPI::MPI_CXX)
endif()
