add_library(firmwatt_kernels OBJECT kernels.cpp)
# Highway includes this file again for each target, so it must stay a translation unit of its own.
set_target_properties(firmwatt_kernels PROPERTIES UNITY_BUILD OFF)
# Unoptimised vector code is too slow even for the sanitizers' tests.
target_compile_options(firmwatt_kernels PRIVATE -fno-math-errno $<$<CONFIG:None>:-O2>)
target_link_libraries(firmwatt_kernels PRIVATE hwy::hwy)
