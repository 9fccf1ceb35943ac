set(Python_EXECUTABLE ${MINNORM_PYTHON})
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
Python_add_library(minnorm_python MODULE module.c call.c batch.c)
# No format may use "#": headers from 3.13 on ignore PY_SSIZE_T_CLEAN, and such a module then fails on 3.11 and 3.12.
# Without that macro it fails on 3.11 whatever the headers, so the tests would show it.
target_compile_definitions(minnorm_python PRIVATE Py_LIMITED_API=0x030B0000)
target_link_libraries(minnorm_python PRIVATE MinNorm::minnorm)

# The module finds the library in the lib folder beside it, in the build tree and in the wheel alike.
set_target_properties(minnorm_python PROPERTIES
  OUTPUT_NAME _native.abi3 C_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}>
  BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH $ORIGIN/lib)
