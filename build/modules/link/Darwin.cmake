list(APPEND sources unix.c)
list(APPEND flags --target=${target} -ffreestanding)

# The link sees a description of the system's library that has only these symbols. The last line is the Python extension's.
set(system_symbols abort arc4random_buf free malloc memmove memset pthread_attr_destroy pthread_attr_init
  pthread_attr_setstacksize pthread_create pthread_join pthread_sigmask sched_yield sigdelset sigfillset write
  bzero memcmp memcpy strcmp timespec_get)

function(link_objects with_symbols)
  run(${ar} --format=darwin rcsD ${static} ${objects})

  list(JOIN system_symbols ", _" names)
  file(WRITE ${work}/libSystem.tbd "--- !tapi-tbd
tbd-version: 4
targets: [ arm64-macos ]
install-name: /usr/lib/libSystem.B.dylib
exports:
  - targets: [ arm64-macos ]
    symbols: [ dyld_stub_binder, _${names} ]
...
")
  string(REGEX MATCH "[0-9]+$" oldest ${target})
  file(WRITE ${work}/flags.txt "-arch arm64 -platform_version macos ${oldest} ${oldest} -no_fixup_chains \"${work}/libSystem.tbd\"")
  write_lines(exports.txt "\\1" ${exports})
  cmake_path(GET shared FILENAME name)
  set(link ${linker} @flags.txt -dylib -install_name @rpath/${name} -compatibility_version 1 -current_version ${version}
    -exported_symbols_list exports.txt ${objects})
  run(${link} -x -o ${shared})
  run(${link} -o ${with_symbols})
endfunction()
