set(Python_EXECUTABLE ${MINNORM_PYTHON})
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
Python_add_library(minnorm_python MODULE
  module.c call.c fields.c plain.c answer.c singles.c claims.c prepared.c outputs.c batches.c scenes.c)
# No format may use "#": headers from 3.13 on ignore PY_SSIZE_T_CLEAN, and such a module then fails on 3.11 and 3.12.
# Without that macro it fails on 3.11 whatever the headers, so the tests would show it.
target_compile_definitions(minnorm_python PRIVATE Py_LIMITED_API=0x030B0000)
target_include_directories(minnorm_python PRIVATE ${PROJECT_BINARY_DIR}/generated)
target_compile_features(minnorm_python PRIVATE c_std_11)
target_link_libraries(minnorm_python PRIVATE MinNorm::minnorm)
set_target_properties(minnorm_python PROPERTIES OUTPUT_NAME _native C_VISIBILITY_PRESET hidden)

minnorm_install_wheel(minnorm_python)
install(DIRECTORY ${PROJECT_BINARY_DIR}/notices DESTINATION minnorm COMPONENT wheel EXCLUDE_FROM_ALL)
