# How sources are found, and grouped into unity builds. Reading the libraries' headers takes most of
# the time of a single file, so files that use the same libraries are compiled together, in groups
# as large as memory allows. Setting CMAKE_UNITY_BUILD replaces all of this.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(FIRMWATT_GROUPED ON)
  set(CMAKE_UNITY_BUILD ON)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
  include(ProcessorCount)
  ProcessorCount(cores)
  # GCC collects garbage once its heap is this many per cent above so many kilobytes, or above what
  # the last collection left. Doing so sooner costs a tenth of its time, and later takes gigabytes.
  add_compile_options("$<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-expand=20;--param=ggc-min-heapsize=800000>")

  # A file that differs from the last commit leaves its group, so that the next edit compiles only it.
  execute_process(COMMAND git diff --name-only --relative HEAD -- *.cpp
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE edited_sources ERROR_QUIET)
  string(REGEX MATCHALL "[^\n]+" edited_sources "${edited_sources}")
  list(TRANSFORM edited_sources PREPEND ${PROJECT_SOURCE_DIR}/)
endif()

# Sets `variable` to every C++ source under the folders that follow it.
function(firmwatt_sources variable)
  list(TRANSFORM ARGN APPEND /*.cpp)
  set(sources "")
  foreach(pattern IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH pattern NORMALIZE)
    file(GLOB_RECURSE found CONFIGURE_DEPENDS ${pattern})
    list(APPEND sources ${found})
  endforeach()
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# Splits the sources that follow `most_bytes` into equal groups of at most about that size, or into
# more where there are cores to spare. The limits keep each compiler within 1.6 GB, which
# scripts/measure-build checks. Code that instantiates many templates needs a lower one.
function(firmwatt_group target name most_bytes)
  if(NOT FIRMWATT_GROUPED)
    return()
  endif()
  set(total 0)
  foreach(source IN LISTS ARGN)
    file(SIZE ${source} bytes)
    math(EXPR total "${total} + ${bytes}")
  endforeach()
  math(EXPR groups "${total} / ${most_bytes} + 1")
  math(EXPR busy_groups "${cores} / 4")
  if(groups LESS busy_groups)
    set(groups ${busy_groups})
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  set(before 0)
  foreach(source IN LISTS ARGN)
    math(EXPR group "${before} * ${groups} / (${total} + 1)")
    if(NOT source IN_LIST edited_sources)
      set_property(SOURCE ${source} PROPERTY UNITY_GROUP ${name}${group})
    endif()
    file(SIZE ${source} bytes)
    math(EXPR before "${before} + ${bytes}")
  endforeach()
endfunction()
