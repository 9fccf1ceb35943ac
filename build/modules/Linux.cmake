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

# A dlopen by full path skips that search. This empty library has the search made for it, and dlsym looks through it.
function(minnorm_add_loader)
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/loader.c CONTENT "typedef int minnorm_loader;\n")
  add_library(minnorm_loader MODULE ${PROJECT_BINARY_DIR}/loader.c)
  target_link_libraries(minnorm_loader PRIVATE -Wl,--no-as-needed MinNorm::minnorm)
  # A generator expression keeps a multi-configuration generator from adding a folder of its own.
  set_target_properties(minnorm_loader PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/lib> BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH $ORIGIN)
endfunction()
