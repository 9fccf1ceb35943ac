# What the build knows about Linux: a shared library for each instruction level, and the wheel's layout and tag.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  set(minnorm_runtime linux-arm64)
  set(minnorm_levels armv8-a)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
  set(minnorm_runtime linux-x64)
  set(minnorm_levels x86-64 x86-64-v3 x86-64-v4)
else()
  message(FATAL_ERROR "MinNorm builds for x86-64 and arm64, not for ${CMAKE_SYSTEM_PROCESSOR}.")
endif()

if(MINNORM_ONLY_LEVEL)
  set(minnorm_levels ${MINNORM_ONLY_LEVEL})
elseif(NOT MINNORM_ALL_LEVELS)
  list(SUBLIST minnorm_levels 0 1 minnorm_levels)
endif()

set(minnorm_publish_flags -p:CppCompilerAndLinker=${CMAKE_C_COMPILER} -p:ObjCopyName=${CMAKE_OBJCOPY})
set(minnorm_published MinNorm.Native.so)
set(minnorm_library libminnorm.so.${PROJECT_VERSION_MAJOR})
set(minnorm_library_type LIB)
set(minnorm_link_name libminnorm.so)
set(minnorm_search_flags [[-Wl,-rpath,${libdir}]])
set(minnorm_archive TGZ)

# Makes the library from the compiled levels. The system's loader looks in glibc-hwcaps/<level> of every search directory
# first, and skips the levels that the processor lacks.
macro(minnorm_assemble)
  set(minnorm_location ${PROJECT_BINARY_DIR}/lib/${minnorm_library})
  list(TRANSFORM minnorm_levels PREPEND glibc-hwcaps/ OUTPUT_VARIABLE minnorm_level_folders)
  list(TRANSFORM minnorm_level_folders REPLACE ".+" . AT 0)
  foreach(compiled folder IN ZIP_LISTS minnorm_compiled minnorm_level_folders)
    file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/lib/${folder})
    cmake_path(SET file NORMALIZE ${PROJECT_BINARY_DIR}/lib/${folder}/${minnorm_library})
    # A process that has the old file open keeps it.
    add_custom_command(OUTPUT ${file}
      COMMAND ${CMAKE_COMMAND} -E rm -f ${file}
      COMMAND ${CMAKE_COMMAND} -E copy ${compiled} ${file}
      DEPENDS ${compiled} VERBATIM)
    list(APPEND minnorm_files ${file})
  endforeach()
  file(CREATE_LINK ${minnorm_library} ${PROJECT_BINARY_DIR}/lib/${minnorm_link_name} SYMBOLIC)
  minnorm_add_loader()
endmacro()

# A dlopen by full path skips that search. This empty library has the search made for it, and dlsym looks through it.
function(minnorm_add_loader)
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/loader.c CONTENT "typedef int minnorm_loader;\n")
  add_library(minnorm_loader MODULE ${PROJECT_BINARY_DIR}/loader.c)
  target_link_libraries(minnorm_loader PRIVATE -Wl,--no-as-needed MinNorm::minnorm)
  # A generator expression keeps a multi-configuration generator from adding a folder of its own.
  set_target_properties(minnorm_loader PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/lib> BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH $ORIGIN)
endfunction()

# The component "wheel" installs the extension module and the library, and writes the wheel's platform tag.
function(minnorm_install_wheel module)
  set_target_properties(${module} PROPERTIES SUFFIX .abi3.so BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH $ORIGIN/lib)
  install(TARGETS ${module} DESTINATION minnorm COMPONENT wheel EXCLUDE_FROM_ALL)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/lib DESTINATION minnorm COMPONENT wheel EXCLUDE_FROM_ALL USE_SOURCE_PERMISSIONS
    FILES_MATCHING PATTERN ${minnorm_library})

  # The tag names the newest glibc whose symbols the binaries ask for.
  install(CODE "set(processor ${CMAKE_SYSTEM_PROCESSOR})" CODE [[
    file(GLOB_RECURSE binaries "${CMAKE_INSTALL_PREFIX}/minnorm/*.so*")
    foreach(binary IN LISTS binaries)
      file(STRINGS "${binary}" found REGEX "^GLIBC_2[.]")
      list(APPEND versions ${found})
    endforeach()
    list(SORT versions COMPARE NATURAL ORDER DESCENDING)
    string(REGEX REPLACE "^GLIBC_2[.]([0-9]+).*" "\\1" minor "${versions}")
    file(WRITE "${CMAKE_INSTALL_PREFIX}/platform.txt" manylinux_2_${minor}_${processor})
  ]] COMPONENT wheel EXCLUDE_FROM_ALL)
endfunction()
