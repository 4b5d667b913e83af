firmwatt_sources(sources .)
add_library(firmwatt STATIC ${sources} $<TARGET_OBJECTS:firmwatt_kernels>)
add_library(firmwatt::firmwatt ALIAS firmwatt)
target_include_directories(firmwatt PUBLIC include)
target_compile_features(firmwatt PUBLIC cxx_std_20)
target_compile_definitions(firmwatt PRIVATE FIRMWATT_VERSION="${PROJECT_VERSION}")
target_link_libraries(firmwatt PRIVATE
  OpenMP::OpenMP_CXX TBB::tbb Eigen3::Eigen Boost::boost fmt::fmt nlohmann_json::nlohmann_json
  tomlplusplus::tomlplusplus FastFloat::fast_float date::date)
if(FIRMWATT_SANITIZE)
  # This saves the tests several times what it costs the compiler.
  target_compile_options(firmwatt PRIVATE -O1)
endif()
