# The names of Linux's files and tools.
set(minnorm_runtime linux-${minnorm_processor})
set(minnorm_library libminnorm.so.${PROJECT_VERSION_MAJOR})
set(minnorm_soname ${minnorm_library})
set(minnorm_library_type LIB)
set(minnorm_link_name libminnorm.so)
set(minnorm_static_library libminnorm_static.a)
set(minnorm_system_libraries -lpthread -ldl -lm)
set(minnorm_search_flags [[-Wl,-rpath,${libdir}]])
set(minnorm_archive TGZ)
set(minnorm_link_tools -Dnm=${CMAKE_NM} -Dobjcopy=${CMAKE_OBJCOPY} -Dobjdump=${CMAKE_OBJDUMP} -Dar=${CMAKE_AR})

# Programs that were written for release 1.1.0 open the second name.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
foreach(name ${minnorm_link_name} libminnorm_loader.so)
  file(CREATE_LINK ${minnorm_library} ${PROJECT_BINARY_DIR}/lib/${name} SYMBOLIC)
endforeach()
file(REMOVE_RECURSE ${PROJECT_BINARY_DIR}/lib/glibc-hwcaps)

# Links the Python extension, with the library inside it and only old symbols of glibc. Sets the wheel's platform tag.
macro(minnorm_link_extension module)
  set(minnorm_extension_suffix .abi3.so)
  set(minnorm_wheel_platform manylinux_2_17_${CMAKE_SYSTEM_PROCESSOR}.manylinux2014_${CMAKE_SYSTEM_PROCESSOR})
  if(NOT minnorm_levels STREQUAL minnorm_every_level)
    set(minnorm_wheel_platform linux_${CMAKE_SYSTEM_PROCESSOR})
  endif()
  target_link_libraries(${module} PRIVATE -nostdlib -Wl,--exclude-libs,ALL -Wl,-z,relro,-z,now -L${minnorm_linked}/glibc
    -l:libc.so.6 -l:libm.so.6 -l:libpthread.so.0 -l:libdl.so.2)
endmacro()
