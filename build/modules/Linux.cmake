# What the build knows about Linux. Another system needs a file like this one and one in src/MinNorm.Native/Platform.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  set(minnorm_runtime linux-arm64)
  set(minnorm_levels armv8-a)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
  set(minnorm_runtime linux-x64)
  set(minnorm_levels x86-64 x86-64-v3 x86-64-v4)
else()
  message(FATAL_ERROR "MinNorm builds for x86-64 and arm64, not for ${CMAKE_SYSTEM_PROCESSOR}.")
endif()

set(minnorm_published MinNorm.Native.so)
set(minnorm_soname libminnorm.so.${PROJECT_VERSION_MAJOR})
set(minnorm_link_name libminnorm.so)

# The loader looks in glibc-hwcaps/<level> of every search directory first, and skips levels that the CPU lacks.
set(minnorm_level_directory glibc-hwcaps)
