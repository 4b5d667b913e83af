add_library(firmwatt_kernels OBJECT kernels.cpp)
# Highway includes this file again for each target, so it must stay a translation unit of its own.
set_target_properties(firmwatt_kernels PROPERTIES UNITY_BUILD OFF)
# Unoptimised vector code is too slow even for the sanitizers' tests.
target_compile_options(firmwatt_kernels PRIVATE -fno-math-errno $<$<CONFIG:None>:-O2>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12
   AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  # Tuning only, not the instruction set: by default GCC copies packs of vectors in halves.
  target_compile_options(firmwatt_kernels PRIVATE -mtune=icelake-server -mmove-max=512 -mstore-max=512)
endif()
target_link_libraries(firmwatt_kernels PRIVATE hwy::hwy)
