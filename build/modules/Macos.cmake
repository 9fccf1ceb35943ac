# Toolchain file: osx-arm64 from a Debian host. Without Apple's SDK it links the library and the Python extension alone.
set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_VERSION 21)
set(CMAKE_SYSTEM_PROCESSOR arm64)
foreach(language C CXX)
  set(CMAKE_${language}_COMPILER clang)
  set(CMAKE_${language}_COMPILER_TARGET arm64-apple-macos12)
endforeach()
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
find_program(CMAKE_INSTALL_NAME_TOOL NAMES llvm-install-name-tool-19 llvm-install-name-tool REQUIRED)
# The linker signs each binary, so nothing may change it afterwards.
set(CMAKE_STRIP "" CACHE FILEPATH "")
set(MINNORM_TESTS OFF CACHE BOOL "")
