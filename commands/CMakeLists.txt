# The command line and the Python module both link this. It holds the command line's own sources too,
# which saves reading and instantiating the same templates twice.
firmwatt_sources(reports ../bench/machine ../report)
firmwatt_sources(commands . ../cli)
list(FILTER commands EXCLUDE REGEX "/main\\.cpp$")
add_library(firmwatt_commands STATIC ${reports} ${commands})
firmwatt_group(firmwatt_commands reports 350000 ${reports})
firmwatt_group(firmwatt_commands commands 300000 ${commands})
target_compile_options(firmwatt_commands PRIVATE "${light_optimization}")
target_link_libraries(firmwatt_commands
  PUBLIC firmwatt firmwatt_validation fmt::fmt nlohmann_json::nlohmann_json PRIVATE CLI11::CLI11)

# A bench report names the commit that was built. It has a file of its own, so a commit rebuilds little.
set(commit_source ${CMAKE_CURRENT_BINARY_DIR}/commit.cpp)
set(write_commit ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${commit_source}
  -P ${PROJECT_SOURCE_DIR}/cmake/Commit.cmake)
execute_process(COMMAND ${write_commit})
add_custom_target(firmwatt_commit COMMAND ${write_commit} BYPRODUCTS ${commit_source} VERBATIM)
target_sources(firmwatt_commands PRIVATE ${commit_source})
set_source_files_properties(${commit_source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_dependencies(firmwatt_commands firmwatt_commit)
