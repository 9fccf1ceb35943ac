# The names of macOS's files and tools. It is cross-built with LLVM, and without Apple's SDK.
if(NOT CMAKE_CROSSCOMPILING OR CMAKE_HOST_APPLE OR NOT minnorm_processor STREQUAL arm64)
  message(FATAL_ERROR "MinNorm for macOS is built on Linux, with build/modules/Macos.cmake. On a Mac, use a prebuilt package.")
endif()
minnorm_find_llvm(ld64.lld llvm-ar llvm-nm llvm-objcopy llvm-objdump)

set(minnorm_runtime osx-arm64)
set(minnorm_library libminnorm.${PROJECT_VERSION_MAJOR}.dylib)
set(minnorm_soname @rpath/${minnorm_library})
set(minnorm_library_type LIB)
set(minnorm_link_name libminnorm.dylib)
set(minnorm_static_library libminnorm_static.a)
set(minnorm_system_libraries "")
set(minnorm_search_flags [[-Wl,-rpath,${libdir}]])
set(minnorm_archive TGZ)
set(minnorm_link_tools -Dlinker=${MINNORM_ld64.lld} -Dnm=${MINNORM_llvm-nm} -Dobjcopy=${MINNORM_llvm-objcopy}
  -Dobjdump=${MINNORM_llvm-objdump} -Dar=${MINNORM_llvm-ar} -Dtarget=${CMAKE_C_COMPILER_TARGET})

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
file(CREATE_LINK ${minnorm_library} ${PROJECT_BINARY_DIR}/lib/${minnorm_link_name} SYMBOLIC)

# Links the Python extension, with the library inside it. Sets the wheel's platform tag.
macro(minnorm_link_extension module)
  set(minnorm_extension_suffix .abi3.so)
  set(minnorm_wheel_platform macosx_12_0_arm64)
  # Python.h wants a C library's headers. Of their contents, the extension uses only what is the same in glibc.
  target_compile_options(${module} PRIVATE -isystem /usr/aarch64-linux-gnu/include -U__nonnull -fno-stack-protector)
  set(CMAKE_C_CREATE_SHARED_MODULE "${MINNORM_ld64.lld} @${minnorm_linked}/flags.txt -bundle -x -undefined dynamic_lookup \
    -exported_symbol _PyInit__native -o <TARGET> <OBJECTS> <LINK_LIBRARIES>")
endmacro()
