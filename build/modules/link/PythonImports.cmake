# A script that makes the import library for python3.dll, from what the extension's objects ask of it.
execute_process(COMMAND ${nm} --undefined-only ${objects} OUTPUT_VARIABLE listing COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL "__imp__?Py[A-Za-z0-9_]+" names "${listing}")
list(REMOVE_DUPLICATES names)
list(TRANSFORM names REPLACE "^__imp_(.+)$" "\\1 DATA\n")
file(WRITE ${work}/python3.def "LIBRARY python3.dll\nEXPORTS\n" ${names})
execute_process(COMMAND ${dlltool} -m i386:x86-64 -d ${work}/python3.def -l ${work}/python3.lib COMMAND_ERROR_IS_FATAL ANY)
