# The names of Windows' files and tools. It is cross-built with MinGW and LLVM.
if(NOT MINGW OR NOT CMAKE_CROSSCOMPILING OR NOT minnorm_processor STREQUAL x64)
  message(FATAL_ERROR "MinNorm for Windows is built on Linux, with build/modules/Mingw.cmake. On Windows, use a prebuilt package.")
endif()
minnorm_find_llvm(lld-link llvm-ar llvm-nm llvm-objcopy llvm-objdump llvm-dlltool)

set(minnorm_runtime win-x64)
set(minnorm_library minnorm.dll)
set(minnorm_soname ${minnorm_library})
set(minnorm_library_type BIN)
set(minnorm_link_name minnorm.lib)
set(minnorm_static_library minnorm_static.lib)
set(minnorm_system_libraries "")
set(minnorm_search_flags "")
set(minnorm_archive ZIP)
set(minnorm_link_tools -Dlinker=${MINNORM_lld-link} -Dnm=${MINNORM_llvm-nm} -Dobjcopy=${MINNORM_llvm-objcopy}
  -Dobjdump=${MINNORM_llvm-objdump} -Dar=${MINNORM_llvm-ar})
install(FILES ${PROJECT_BINARY_DIR}/bin/${minnorm_library} TYPE BIN)

# Links the Python extension, with the library inside it, to Python's own C runtime. Sets the wheel's platform tag.
macro(minnorm_link_extension module)
  set(minnorm_extension_suffix .pyd)
  set(minnorm_wheel_platform win_amd64)
  if(NOT minnorm_levels STREQUAL minnorm_every_level)
    message(FATAL_ERROR "A wheel for Windows needs every instruction level, as its tag cannot say otherwise.")
  endif()
  target_compile_definitions(${module} PRIVATE _UCRT)
  add_custom_command(TARGET ${module} PRE_LINK
    COMMAND ${CMAKE_COMMAND} -Dnm=${MINNORM_llvm-nm} -Ddlltool=${MINNORM_llvm-dlltool} "-Dobjects=$<TARGET_OBJECTS:${module}>"
      -Dwork=${minnorm_linked} -P ${PROJECT_SOURCE_DIR}/build/modules/link/PythonImports.cmake VERBATIM)
  target_link_libraries(${module} PRIVATE -nodefaultlibs -L${minnorm_linked} -l:python3.lib -l:c.lib
    -lmingw32 -lgcc -lmingwex -lucrt -lkernel32)
endmacro()
