# A script that links the compiled levels, and no runtime, into minnorm.dll. Windows.cmake sets its variables.
set(work ${tree}/link)
file(MAKE_DIRECTORY ${work} ${tree}/bin ${tree}/lib)

function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY ${work} OUTPUT_VARIABLE output COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "[^\n]+" lines "${output}")
  set(lines "${lines}" PARENT_SCOPE)
endfunction()

# The names of the symbols that nm selects, less the line that names the archive's member.
function(symbols variable)
  run(${nm} --just-symbol-name ${ARGN})
  list(FILTER lines EXCLUDE REGEX ":$")
  set(${variable} "${lines}" PARENT_SCOPE)
endfunction()

run(${compiler} -O2 -Wall -Wextra -Werror -c ${platform}/windows.c ${platform}/float_mode.c)
symbols(supplied --defined-only --extern-only windows.o)
list(APPEND supplied RhpStackProbe)

set(objects windows.o float_mode.o entries.o)
set(index 0)
foreach(level IN LISTS levels)
  # Every level defines the same names, so each gets a prefix.
  symbols(defined --defined-only --extern-only ${level})
  list(TRANSFORM defined REPLACE "^(.+)$" "\\1 level${index}_\\1" OUTPUT_VARIABLE renamings)

  # .NET's own code in the object calls on the runtime and on Windows, by names with capitals, and has thread-local data.
  # No export reaches that code, as a test checks. What is left, such as memmove, must come from the system.
  symbols(unreached --undefined-only ${level})
  list(FILTER unreached INCLUDE REGEX "^[A-Z]|^_tls_index$")
  list(REMOVE_ITEM unreached ${supplied})
  list(TRANSFORM unreached APPEND " platform_no_runtime")

  string(JOIN "\n" text ${renamings} ${unreached})
  file(WRITE ${work}/renamings.txt "${text}\n")
  run(${objcopy} --redefine-syms=renamings.txt ${level} level${index}.lib)
  list(APPEND objects level${index}.lib)
  math(EXPR index "${index} + 1")
endforeach()

list(FILTER defined INCLUDE REGEX "^minnorm_")
list(TRANSFORM defined REPLACE "^(.+)$" "export \\1\n" OUTPUT_VARIABLE exports)
file(WRITE ${work}/exports.S ${exports})
run(${compiler} -I. -c ${platform}/windows.S -o entries.o)

# MinGW's import library for the C library marks some of these functions as data, so it is made here.
file(WRITE ${work}/c.def "LIBRARY ucrtbase.dll\nEXPORTS ceil fma memmove memset strcmp\n")
run(${linker} /machine:x64 /def:c.def /out:c.lib)
run(${compiler} -print-file-name=libkernel32.a)
list(APPEND objects c.lib ${lines})

set(link ${linker} -lldmingw /auto-import:no /dll /machine:x64 /nodefaultlib /entry:platform_start /opt:ref /brepro ${objects})
run(${link} /out:${tree}/bin/minnorm.dll /implib:${tree}/lib/minnorm.lib)
# The same with the names of its functions, for that test and for a debugger.
run(${link} /out:symbols.dll /debug:symtab)
