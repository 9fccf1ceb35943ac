# A script that makes the shared library and the static archive from the compiled levels, and no runtime.
# Library.cmake sets its variables. The file named after the system adds its sources and flags, and defines link_objects.
cmake_minimum_required(VERSION 3.21)
set(platform ${CMAKE_CURRENT_LIST_DIR}/../../../src/MinNorm.Native/Platform)
cmake_path(GET shared PARENT_PATH shared_folder)
cmake_path(GET static PARENT_PATH static_folder)
file(MAKE_DIRECTORY ${work} ${shared_folder} ${static_folder})
# A process that has the old file open keeps it.
file(REMOVE ${shared} ${static})

function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY ${work} OUTPUT_VARIABLE output COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "[^\n]+" lines "${output}")
  set(lines "${lines}" PARENT_SCOPE)
endfunction()

# The names of the global symbols that nm selects in some objects.
function(symbols variable selection)
  set(names "")
  foreach(object IN LISTS ARGN)
    run(${nm} --extern-only ${selection} ${object})
    list(TRANSFORM lines REPLACE "^.* " "")
    list(APPEND names ${lines})
  endforeach()
  list(REMOVE_DUPLICATES names)
  set(${variable} "${names}" PARENT_SCOPE)
endfunction()

function(write_lines name pattern)
  list(TRANSFORM ARGN REPLACE "^(.+)$" "${pattern}\n" OUTPUT_VARIABLE texts)
  file(WRITE ${work}/${name} "" ${texts})
endfunction()

set(flags -O2 -Wall -Wextra -Werror -fno-stack-protector -U_FORTIFY_SOURCE)
set(sources float_mode.c no_runtime.c)
if(processor STREQUAL x64)
  list(APPEND sources levels.c)
endif()
include(${CMAKE_CURRENT_LIST_DIR}/${system}.cmake)

list(TRANSFORM sources PREPEND ${platform}/ OUTPUT_VARIABLE paths)
list(TRANSFORM sources REPLACE "[.]c$" .o OUTPUT_VARIABLE objects)
run(${compiler} ${flags} -c ${paths})
symbols(supplied --defined-only ${objects})

# .NET's own code in a level calls on the runtime and on the system, by names with capitals. What is left, such as
# memmove, must come from the C library.
symbols(absent --undefined-only ${levels})
list(FILTER absent INCLUDE REGEX "^_?[A-Z]")
list(REMOVE_ITEM absent ${supplied} RhpStackProbe)
write_lines(names.S "absent \\1" ${absent})

symbols(exports --defined-only ${levels})
list(FILTER exports INCLUDE REGEX "^_?minnorm_")
list(LENGTH levels level_count)
if(level_count GREATER 1)
  list(TRANSFORM exports REPLACE "^(.+)$" "export \\1\n" OUTPUT_VARIABLE forwards)
  file(APPEND ${work}/names.S ${forwards})
endif()
run(${compiler} ${flags} -I. -c ${platform}/entries.S)
list(APPEND objects entries.o)

# Every name but the exports gets a prefix, so that the levels clash neither with each other nor with a static host.
symbols(private --defined-only ${objects})
list(REMOVE_ITEM private ${exports})
write_lines(private.txt "\\1 minnorm__\\1" ${private})
foreach(object IN LISTS objects)
  run(${objcopy} --redefine-syms=private.txt ${object})
endforeach()
foreach(level IN LISTS levels)
  list(FIND levels ${level} index)
  symbols(defined --defined-only ${level})
  if(level_count EQUAL 1)
    list(REMOVE_ITEM defined ${exports})
  endif()
  write_lines(own.txt "\\1 minnorm__${index}_\\1" ${defined})
  run(${objcopy} --redefine-syms=private.txt --redefine-syms=own.txt ${level} level${index}.o)
  list(APPEND objects level${index}.o)
endforeach()

# This also leaves the shared library with the names of its functions, for the check and for a profiler.
link_objects(${work}/symbols)

execute_process(COMMAND ${objdump} -d --no-show-raw-insn ${work}/symbols
  COMMAND awk -f ${CMAKE_CURRENT_LIST_DIR}/needs_no_runtime.awk RESULTS_VARIABLE results)
if(NOT results STREQUAL "0;0")
  file(REMOVE ${shared} ${static})
  message(FATAL_ERROR "The solver needs .NET's runtime, which the library leaves out. See docs/architecture.md.")
endif()
