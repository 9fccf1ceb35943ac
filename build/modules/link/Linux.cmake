list(APPEND sources unix.c)
list(APPEND flags -fPIC)

# The link sees stand-ins for glibc that have only these symbols, at the versions of 2.17 and before. The last line of
# the first list is the Python extension's.
set(libc.so.6 abort free getenv malloc memmove memset sched_yield sigdelset sigfillset strcmp strstr syscall write
  memcmp memcpy timespec_get)
set(libpthread.so.0 pthread_attr_destroy pthread_attr_init pthread_attr_setstacksize pthread_create pthread_join pthread_sigmask)
set(libm.so.6 ceil floor fma)
set(libdl.so.2 dlsym)

function(make_stand_in library)
  if(processor STREQUAL arm64)
    set(versions "GLIBC_2.17 { *; };")
  elseif(library STREQUAL "libc.so.6")
    set(versions "GLIBC_2.2.5 { *; }; GLIBC_2.16 { timespec_get; };")
  else()
    set(versions "GLIBC_2.2.5 { *; };")
  endif()
  file(WRITE ${work}/glibc/versions.txt "${versions}")
  write_lines(glibc/empty.c "void \\1(void) {}" ${${library}})
  run(${compiler} -w -fno-builtin -shared -nostdlib -Wl,-soname,${library},--version-script=glibc/versions.txt glibc/empty.c
    -o glibc/${library})
endfunction()

function(link_objects with_symbols)
  # As one object whose private names are local, it goes into a program or into another shared library.
  write_lines(exports.txt "\\1" ${exports})
  run(${compiler} -r -nostdlib ${objects} -o minnorm.o)
  run(${objcopy} --keep-global-symbols=exports.txt minnorm.o)
  run(${ar} rcsD ${static} minnorm.o)

  set(libraries libc.so.6 libm.so.6 libpthread.so.0 libdl.so.2)
  foreach(library IN LISTS libraries)
    make_stand_in(${library})
  endforeach()
  list(TRANSFORM libraries PREPEND glibc/)
  list(JOIN exports "; " names)
  file(WRITE ${work}/exports.map "V1.0 { global: ${names}; local: *; };")
  cmake_path(GET shared FILENAME soname)
  # A string that the library handed out stays valid after dlclose.
  run(${compiler} -shared -nostdlib -Wl,-soname,${soname},--version-script=exports.map,--eh-frame-hdr,--build-id
    -Wl,-z,defs,-z,nodelete,-z,relro,-z,now minnorm.o ${libraries} -o ${with_symbols})
  run(${objcopy} --strip-unneeded ${with_symbols} ${shared})
endfunction()
