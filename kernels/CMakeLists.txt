firmwatt_sources(sources .)
add_library(firmwatt_kernels OBJECT ${sources})
# Highway includes each file again for each target, so each must stay a translation unit of its own.
set_target_properties(firmwatt_kernels PROPERTIES UNITY_BUILD OFF)
target_compile_options(firmwatt_kernels PRIVATE -fno-math-errno)
if(FIRMWATT_SANITIZE)
  # Scope and pointer checks pin every temporary vector to memory, and the file then takes many minutes to
  # compile. Bounds and arithmetic are still checked.
  target_compile_options(firmwatt_kernels PRIVATE
    -O1 -fno-sanitize-address-use-after-scope -fno-sanitize=null,alignment,object-size,pointer-overflow)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12
   AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  # Tuning only, not the instruction set: by default GCC copies packs of vectors in halves.
  target_compile_options(firmwatt_kernels PRIVATE -mtune=icelake-server -mmove-max=512 -mstore-max=512)
endif()
target_link_libraries(firmwatt_kernels PRIVATE hwy::hwy)
