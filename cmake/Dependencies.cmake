# Finds every library first, so that one message names all that are missing.
set(missing_libraries "")
macro(firmwatt_need name debian_package)
  find_package(${name} ${ARGN} QUIET)
  if(NOT ${name}_FOUND)
    list(APPEND missing_libraries "${name} (Debian package ${debian_package})")
  endif()
endmacro()

firmwatt_need(hwy libhwy-dev CONFIG)
firmwatt_need(OpenMP "g++ or libomp-dev")
firmwatt_need(TBB libtbb-dev CONFIG)
# Eigen's version file refuses a request from another major version, so none is made.
firmwatt_need(Eigen3 libeigen3-dev CONFIG)
if(Eigen3_FOUND AND Eigen3_VERSION VERSION_LESS 3.4)
  list(APPEND missing_libraries "Eigen3 3.4 or later, not ${Eigen3_VERSION}")
endif()
firmwatt_need(Boost libboost-math-dev 1.74)
firmwatt_need(fmt libfmt-dev CONFIG)
firmwatt_need(nlohmann_json nlohmann-json3-dev CONFIG)
firmwatt_need(tomlplusplus libtomlplusplus-dev CONFIG)
firmwatt_need(CLI11 libcli11-dev CONFIG)
firmwatt_need(FastFloat libfast-float-dev CONFIG)
firmwatt_need(Threads libc6-dev)
firmwatt_need(date libhowardhinnant-date-dev CONFIG)
firmwatt_need(LibArchive libarchive-dev)
firmwatt_need(ZLIB zlib1g-dev)
firmwatt_need(EXPAT libexpat1-dev)
if(FIRMWATT_TESTS)
  find_path(PCG_INCLUDE_DIR pcg_random.hpp)
  if(NOT PCG_INCLUDE_DIR)
    list(APPEND missing_libraries "pcg-cpp (Debian package libpcg-cpp-dev)")
  endif()
  firmwatt_need(GTest "libgtest-dev and libgmock-dev" CONFIG)
  firmwatt_need(rapidcheck librapidcheck-dev CONFIG)
endif()
if(FIRMWATT_BENCHMARKS)
  firmwatt_need(benchmark libbenchmark-dev CONFIG)
endif()
if(FIRMWATT_PYTHON)
  firmwatt_need(Python python3-dev 3.10 COMPONENTS Interpreter Development.Module
    ${SKBUILD_SABI_COMPONENT})
  if(Python_FOUND)
    execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
      OUTPUT_VARIABLE nanobind_folder OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    find_package(nanobind CONFIG QUIET HINTS ${nanobind_folder})
    if(NOT nanobind_FOUND)
      list(APPEND missing_libraries "nanobind (${Python_EXECUTABLE} -m pip install nanobind)")
    endif()
  endif()
endif()

# MPI is optional: only firmwatt-mpi needs it. Its own leaks and threads would fail the sanitizers.
if(NOT FIRMWATT_SANITIZE AND NOT FIRMWATT_SANITIZE_THREADS)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  if(NOT MPI_CXX_FOUND)
    message(STATUS "No MPI (Debian package libopenmpi-dev), so firmwatt-mpi is not built")
  endif()
endif()

if(missing_libraries)
  list(JOIN missing_libraries "\n  " missing_lines)
  message(FATAL_ERROR "firmwatt needs these libraries:\n  ${missing_lines}")
endif()

# The shared libarchive loads libxml2 and ICU for formats that are never read here. They add 3 ms to
# every start of the command, and 35 MB to a wheel. So its static library is used, which brings only
# the zip reader, if that and its decoders can be linked into a shared library.
include(CheckCXXSourceCompiles)
block(PROPAGATE archive_libraries)
  set(CMAKE_REQUIRED_LIBRARIES -l:libarchive.a -l:liblzma.a -l:libzstd.a -l:libz.a -lbz2 -lnettle)
  set(CMAKE_REQUIRED_LINK_OPTIONS -shared LINKER:-z,defs,--exclude-libs,ALL)
  set(CMAKE_REQUIRED_INCLUDES ${LibArchive_INCLUDE_DIRS})
  set(CMAKE_REQUIRED_FLAGS -fPIC)
  check_cxx_source_compiles("#include <archive.h>
    int main() { return archive_read_support_format_zip_seekable(archive_read_new()); }"
    FIRMWATT_STATIC_LIBARCHIVE)
  if(FIRMWATT_STATIC_LIBARCHIVE)
    set(archive_libraries ${CMAKE_REQUIRED_LIBRARIES})
  else()
    set(archive_libraries LibArchive::LibArchive ZLIB::ZLIB)
  endif()
endblock()

# auditwheel counts on the system for Expat, and slim images have none. So a wheel links it statically.
block(PROPAGATE expat_libraries)
  set(expat_libraries EXPAT::EXPAT)
  if(SKBUILD)
    set(CMAKE_REQUIRED_LIBRARIES -l:libexpat.a)
    set(CMAKE_REQUIRED_LINK_OPTIONS -shared LINKER:-z,defs,--exclude-libs,ALL)
    set(CMAKE_REQUIRED_INCLUDES ${EXPAT_INCLUDE_DIRS})
    set(CMAKE_REQUIRED_FLAGS -fPIC)
    check_cxx_source_compiles("#include <expat.h>
      int main() { return XML_ParserCreate(nullptr) == nullptr; }" FIRMWATT_STATIC_EXPAT)
    if(FIRMWATT_STATIC_EXPAT)
      set(expat_libraries -l:libexpat.a)
    endif()
  endif()
endblock()

# date's tz library reads the system's time zones. One that was built for another standard library
# cannot be linked, and zones are then given by their offsets alone.
block(PROPAGATE zone_libraries)
  set(zone_libraries date::date)
  if(TARGET date::date-tz)
    set(CMAKE_REQUIRED_LIBRARIES date::date-tz)
    check_cxx_source_compiles("#include <date/tz.h>
      int main() { return date::locate_zone(\"UTC\") == nullptr; }" FIRMWATT_ZONE_NAMES)
  endif()
  if(FIRMWATT_ZONE_NAMES)
    set(zone_libraries date::date-tz)
  else()
    message(WARNING "date's tz library cannot be linked, so --timezone will take no names")
    add_compile_definitions(FIRMWATT_NO_ZONE_NAMES)
  endif()
endblock()

# A system's {fmt} and toml++ are built for libstdc++, and cannot exchange strings with code that is
# built for libc++. Both also work from their headers alone.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(_LIBCPP_VERSION version FIRMWATT_HAS_LIBCXX)
if(FIRMWATT_HAS_LIBCXX)
  set_target_properties(fmt::fmt PROPERTIES INTERFACE_COMPILE_DEFINITIONS FMT_HEADER_ONLY=1)
  set_target_properties(tomlplusplus::tomlplusplus PROPERTIES
    INTERFACE_COMPILE_DEFINITIONS "" INTERFACE_COMPILE_OPTIONS "")
endif()

# Checking format strings slows a build, so it is left to the linters and the sanitizers. Later
# versions of {fmt} lack this switch.
if(NOT FIRMWATT_CHECK_FORMATS AND fmt_VERSION VERSION_LESS 10)
  add_compile_definitions(FMT_CONSTEVAL=)
endif()
