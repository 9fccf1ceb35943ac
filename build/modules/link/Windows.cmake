list(APPEND sources windows.c)

function(link_objects with_symbols)
  run(${ar} rcsD ${static} ${objects})

  # MinGW's import library for the C library marks some of these functions as data, so it is made here.
  file(WRITE ${work}/c.def "LIBRARY ucrtbase.dll\nEXPORTS ceil floor fma memmove memset strcmp\n")
  run(${linker} /machine:x64 /def:c.def /out:c.lib)
  run(${compiler} ${flags} -c ${platform}/windows_dll.c)
  run(${compiler} -print-file-name=libkernel32.a)
  list(TRANSFORM exports PREPEND /export:)
  set(link ${linker} -lldmingw /auto-import:no /dll /machine:x64 /nodefaultlib /entry:enter_library /opt:ref /brepro
    windows_dll.o ${objects} c.lib ${lines} ${exports})
  run(${link} /out:${shared} /implib:${static_folder}/minnorm.lib)
  run(${link} /out:${with_symbols} /debug:symtab)
endfunction()
