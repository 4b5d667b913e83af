firmwatt_sources(sources .)
list(FILTER sources EXCLUDE REGEX "/path_streams\\.cpp$")
add_library(firmwatt_validation STATIC ${sources})
firmwatt_group(firmwatt_validation validation 550000 ${sources})
# Its time goes to the engine and to libm, which more optimisation here would not shorten.
target_compile_options(firmwatt_validation PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(firmwatt_validation PUBLIC firmwatt PRIVATE fmt::fmt)

add_executable(path_streams path_streams.cpp)
target_link_libraries(path_streams PRIVATE firmwatt)
