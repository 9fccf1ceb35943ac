# What the build knows about Windows: one DLL that holds every instruction level, cross-built with MinGW and LLVM's tools.
if(NOT MINGW OR NOT CMAKE_CROSSCOMPILING OR NOT CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
  message(FATAL_ERROR "MinNorm for Windows is built on Linux, with build/modules/Mingw.cmake. On Windows, use the prebuilt archive.")
endif()
foreach(tool lld-link llvm-lib llvm-nm llvm-objcopy)
  find_program(MINNORM_${tool} ${tool} REQUIRED NO_CMAKE_FIND_ROOT_PATH)
endforeach()

set(minnorm_runtime win-x64)
set(minnorm_levels x86-64 x86-64-v3 x86-64-v4)
set(minnorm_publish_flags -p:CppLibCreator=${MINNORM_llvm-lib})
set(minnorm_published MinNorm.Native.lib)
set(minnorm_library minnorm.dll)
set(minnorm_library_type BIN)
set(minnorm_link_name minnorm.lib)
set(minnorm_search_flags "")
set(minnorm_archive ZIP)

# Makes the library from the compiled levels.
macro(minnorm_assemble)
  set(minnorm_location ${PROJECT_BINARY_DIR}/bin/${minnorm_library})
  set(minnorm_files ${minnorm_location} ${PROJECT_BINARY_DIR}/lib/${minnorm_link_name})
  set(minnorm_level_folders .)
  set(minnorm_script ${PROJECT_SOURCE_DIR}/build/modules/WindowsLink.cmake)
  add_custom_command(OUTPUT ${minnorm_files}
    COMMAND ${CMAKE_COMMAND} "-Dlevels=${minnorm_compiled}" -Dplatform=${PROJECT_SOURCE_DIR}/src/MinNorm.Native/Platform
      -Dtree=${PROJECT_BINARY_DIR} -Dcompiler=${CMAKE_C_COMPILER} -Dlinker=${MINNORM_lld-link} -Dnm=${MINNORM_llvm-nm}
      -Dobjcopy=${MINNORM_llvm-objcopy} -P ${minnorm_script}
    DEPENDS ${minnorm_compiled} ${minnorm_script} COMMENT "Linking ${minnorm_library}" VERBATIM)
  install(FILES ${minnorm_location} TYPE BIN)
endmacro()
