# What cmake --install and cpack deliver: the command, the shared library, its headers and the manual.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# Shared, so that its users need none of the libraries that it is built from. It reuses the objects
# of the static library, which the command links to start faster.
add_library(firmwatt_shared SHARED $<TARGET_OBJECTS:firmwatt>)
target_link_libraries(firmwatt_shared PRIVATE firmwatt)
target_link_options(firmwatt_shared PRIVATE
  LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exported.map)
target_compile_features(firmwatt_shared PUBLIC cxx_std_20)
# A user's evaluator gives the same bits on every machine only if it, too, is never fused.
target_compile_options(firmwatt_shared INTERFACE
  $<$<COMPILE_LANG_AND_ID:CXX,GNU,Clang>:-ffp-contract=off>)
# Structs gain members in a minor release, so programs are then rebuilt.
set_target_properties(firmwatt_shared PROPERTIES OUTPUT_NAME firmwatt EXPORT_NAME firmwatt
  LINKER_LANGUAGE CXX VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/firmwatt)
install(TARGETS firmwatt_command)
install(TARGETS firmwatt_shared EXPORT firmwatt INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY engine/include/firmwatt TYPE INCLUDE)
install(EXPORT firmwatt NAMESPACE firmwatt:: FILE firmwattConfig.cmake DESTINATION ${config_folder})
write_basic_package_version_file(firmwattConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/firmwattConfigVersion.cmake DESTINATION ${config_folder})
install(FILES README.md CHANGELOG.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs examples TYPE DOC PATTERN __pycache__ EXCLUDE PATTERN build EXCLUDE)
if(TARGET firmwatt-mpi)
  # A component of its own, so that the .deb does not depend on MPI.
  install(TARGETS firmwatt-mpi COMPONENT mpi)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};firmwatt;Unspecified;/")
set(CPACK_PACKAGE_CONTACT "The firmwatt maintainers" CACHE STRING "Maintainer of the .deb")
set(CPACK_PACKAGE_DESCRIPTION "The firmwatt command, and the C++ library with its headers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DEPENDS tzdata)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
