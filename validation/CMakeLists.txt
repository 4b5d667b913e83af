firmwatt_sources(sources .)
add_library(firmwatt_validation STATIC ${sources})
target_link_libraries(firmwatt_validation PUBLIC firmwatt PRIVATE fmt::fmt)
