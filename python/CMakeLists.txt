if(SKBUILD_SABI_COMPONENT)
  set(stable_abi STABLE_ABI)
  set(nanobind_library nanobind-static-abi3)
else()
  set(nanobind_library nanobind-static)
endif()
nanobind_add_module(firmwatt_python ${stable_abi} NB_SUPPRESS_WARNINGS
  binding.cpp conversion.cpp functions.cpp)
target_link_libraries(firmwatt_python PRIVATE firmwatt_commands)
# nanobind's own sources are not ours to warn about, and compile much faster as one file.
target_compile_options(${nanobind_library} PRIVATE -w -O1)
set_target_properties(${nanobind_library} PROPERTIES
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 EXPORT_COMPILE_COMMANDS OFF)
# Another module's copy of fmt or nlohmann/json must not take the place of ours.
target_link_options(firmwatt_python PRIVATE LINKER:--exclude-libs,ALL)

# With links to the sources beside the module, PYTHONPATH=build/python imports the package.
set(package ${CMAKE_CURRENT_BINARY_DIR}/firmwatt)
set_target_properties(firmwatt_python PROPERTIES OUTPUT_NAME _engine LIBRARY_OUTPUT_DIRECTORY ${package})
file(GLOB sources CONFIGURE_DEPENDS firmwatt/*.py firmwatt/*.pyi firmwatt/py.typed)
file(MAKE_DIRECTORY ${package})
foreach(source IN LISTS sources)
  cmake_path(GET source FILENAME name)
  file(CREATE_LINK ${source} ${package}/${name} SYMBOLIC)
endforeach()

add_custom_target(stubs
  COMMAND ${CMAKE_COMMAND} -E env PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR}
    ${Python_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/tools/write_stubs.py
  DEPENDS firmwatt_python)

install(TARGETS firmwatt_python DESTINATION firmwatt COMPONENT python EXCLUDE_FROM_ALL)
if(SKBUILD)
  install(TARGETS firmwatt_command DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
  # scripts/build-wheel gathers those of the libraries that its wheels carry.
  if(FIRMWATT_BUNDLED_LICENSES)
    install(DIRECTORY ${FIRMWATT_BUNDLED_LICENSES}/
      DESTINATION ${SKBUILD_METADATA_DIR}/licenses/bundled COMPONENT python)
  endif()
else()
  install(FILES ${sources} DESTINATION firmwatt COMPONENT python EXCLUDE_FROM_ALL)
endif()
