if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# A static library need not wait for those that it uses, which keeps the cores busy in a unity build.
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Results repeat bit for bit only if the compiler never fuses a multiply and an add by itself.
add_compile_options(-ffp-contract=off)

# For code that does no heavy work. It builds in half the time this way.
set(light_optimization -O1)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # These passes cost such code most, for least gain.
  list(APPEND light_optimization -fno-inline-functions-called-once --param=early-inlining-insns=2 -fno-tree-pta
    -fno-thread-jumps -fno-ipa-modref -fno-tree-dominator-opts -fno-tree-loop-optimize -fno-tree-bit-ccp)
endif()
set(light_optimization "$<$<CONFIG:Release>:${light_optimization}>")
# No option for the tests changes how the product is compiled, so they run the code that users get.
# This one adds only warnings, which a user's build is spared.
if(FIRMWATT_WERROR)
  add_compile_options(-Wall -Wextra -Wshadow -Werror)
endif()
# This takes back SSE3 and every later vector extension that a flag such as -march=native turns on.
# With them Eigen would fuse and reorder its sums, and Highway would drop the targets below. The
# kernels lose nothing: they turn on their own extensions, and choose among them at run time.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  add_compile_options(-mno-sse3)
endif()
if(FIRMWATT_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  # The sanitizers miss a read of an empty optional, or past a span within its array. libstdc++ checks both.
  add_compile_definitions(FIRMWATT_SANITIZED _GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
if(FIRMWATT_SANITIZE_THREADS)
  add_compile_options(-fsanitize=thread)
  add_compile_definitions(FIRMWATT_SANITIZED FIRMWATT_THREADS_SANITIZED)
  add_link_options(-fsanitize=thread)
endif()
include_directories(${PROJECT_SOURCE_DIR})
