function(ask_python variable expression)
  execute_process(COMMAND ${MINNORM_PYTHON} -c "import sysconfig as it; print(${expression})"
    OUTPUT_VARIABLE answer OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  set(${variable} "${answer}" PARENT_SCOPE)
endfunction()

ask_python(headers "it.get_path('include')")
ask_python(is_free_threaded "bool(it.get_config_var('Py_GIL_DISABLED'))")
if(NOT EXISTS ${headers}/Python.h)
  message(FATAL_ERROR "Building the Python package needs Python's headers, which are not in ${headers}.")
elseif(CMAKE_CROSSCOMPILING AND is_free_threaded)
  message(FATAL_ERROR "A free-threaded Python has no stable ABI, so it cannot build for another system.")
elseif(CMAKE_CROSSCOMPILING)
  # The stable ABI's headers are the same on every system, but for one.
  file(COPY ${headers}/ DESTINATION headers PATTERN pyconfig.h EXCLUDE)
  configure_file(pyconfig.h headers/pyconfig.h COPYONLY)
  set(headers ${CMAKE_CURRENT_BINARY_DIR}/headers)
endif()

add_library(minnorm_python MODULE
  module.c call.c fields.c plain.c answer.c singles.c claims.c prepared.c outputs.c batches.c scenes.c)
target_include_directories(minnorm_python SYSTEM PRIVATE ${headers})
target_include_directories(minnorm_python PRIVATE ${PROJECT_BINARY_DIR}/generated
  $<TARGET_PROPERTY:MinNorm::minnorm_static,INTERFACE_INCLUDE_DIRECTORIES>)
target_compile_features(minnorm_python PRIVATE c_std_11)
# The archive is named by its file, as the system's libraries that its target brings would be this machine's.
target_link_libraries(minnorm_python PRIVATE ${minnorm_static_location})
add_dependencies(minnorm_python minnorm_native)
minnorm_link_extension(minnorm_python)

if(is_free_threaded)
  ask_python(minnorm_extension_suffix "it.get_config_var('EXT_SUFFIX')")
  ask_python(python_tag "'cp{0}-cp{0}t'.format(it.get_config_var('py_version_nodot'))")
else()
  # No format may use "#": headers from 3.13 on ignore PY_SSIZE_T_CLEAN, and such a module then fails on 3.11 and 3.12.
  # Without that macro it fails on 3.11 whatever the headers, so the tests would show it.
  target_compile_definitions(minnorm_python PRIVATE Py_LIMITED_API=0x030B0000)
  set(python_tag cp311-abi3)
endif()
set_target_properties(minnorm_python PROPERTIES
  PREFIX "" OUTPUT_NAME _native SUFFIX ${minnorm_extension_suffix} C_VISIBILITY_PRESET hidden)

# The component "wheel" is what build/packaging/backend.py packs.
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/tag.txt ${python_tag}-${minnorm_wheel_platform})
install(TARGETS minnorm_python DESTINATION minnorm COMPONENT wheel EXCLUDE_FROM_ALL)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/tag.txt DESTINATION . COMPONENT wheel EXCLUDE_FROM_ALL)
install(DIRECTORY ${minnorm_notices} DESTINATION licenses COMPONENT wheel EXCLUDE_FROM_ALL)
