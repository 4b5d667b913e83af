# -O3 takes a quarter longer to compile, and gains a few per cent at most outside the kernels.
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
firmwatt_sources(engine .)
firmwatt_sources(readers ../io)
# The users of nlohmann/json and Eigen are together, so that those templates are compiled once.
firmwatt_sources(analysis ../io/config ../io/records ../io/results ../analysis)
list(APPEND analysis ${PROJECT_SOURCE_DIR}/io/table/rounded_covariance.cpp)
list(REMOVE_ITEM readers ${analysis})
add_library(firmwatt STATIC ${engine} ${readers} ${analysis} $<TARGET_OBJECTS:firmwatt_kernels>)
firmwatt_group(firmwatt engine 650000 ${engine})
firmwatt_group(firmwatt readers 550000 ${readers})
firmwatt_group(firmwatt analysis 400000 ${analysis})
add_library(firmwatt::firmwatt ALIAS firmwatt)
target_include_directories(firmwatt PUBLIC include)
target_include_directories(firmwatt SYSTEM PRIVATE ${EXPAT_INCLUDE_DIRS})
target_compile_features(firmwatt PUBLIC cxx_std_20)
target_compile_definitions(firmwatt PRIVATE FIRMWATT_VERSION="${PROJECT_VERSION}")
target_link_libraries(firmwatt PRIVATE
  OpenMP::OpenMP_CXX TBB::tbb Eigen3::Eigen Boost::boost fmt::fmt nlohmann_json::nlohmann_json
  tomlplusplus::tomlplusplus FastFloat::fast_float ${expat_libraries} ${zone_libraries}
  ${archive_libraries})
if(CMAKE_CXX_COMPILER_ID MATCHES "Clang" AND Boost_VERSION VERSION_LESS 1.81)
  # Such a Boost does not know that libc++ has dropped std::unary_function.
  target_compile_definitions(firmwatt PRIVATE BOOST_NO_CXX98_FUNCTION_BASE=)
endif()
# At -O2 GCC would not vectorise a loop of unknown length, such as a scan of a file's bytes.
target_compile_options(firmwatt PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=cheap>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # These passes are slow, and do little for scalar code on an out-of-order processor.
  target_compile_options(firmwatt PRIVATE -fno-schedule-insns2 -fno-gcse -fno-tree-pta -fno-ipa-icf -fno-ipa-vrp
    -fno-ipa-bit-cp -fno-ipa-cp -fno-ipa-modref -fno-devirtualize -fno-reorder-blocks-and-partition
    -fno-tree-tail-merge -fno-crossjumping -fno-rerun-cse-after-loop -fno-thread-jumps)
endif()
if(FIRMWATT_SANITIZE)
  # This saves the tests several times what it costs the compiler.
  target_compile_options(firmwatt PRIVATE -O1)
endif()
if(FIRMWATT_SANITIZE_THREADS)
  # This file is oneTBB's templates, which hand their data over inside a library that the sanitizer
  # cannot see. It states the order that oneTBB guarantees instead; the jobs that it runs are checked.
  set_source_files_properties(scheduling/tbb_team.cpp PROPERTIES
    COMPILE_OPTIONS -fno-sanitize=thread SKIP_UNITY_BUILD_INCLUSION ON)
endif()
