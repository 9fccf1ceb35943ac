# Reads a disassembly, and fails if the solver can reach .NET's runtime, a static constructor or a collected static.
# Every function of the solver counts as reached, so those that are called through pointers do too.

/^[0-9a-f]+ <.*>:$/ {
    current = substr($2, 2, length($2) - 3)
    if (current ~ /^_?minnorm_[a-z]|^minnorm__[0-9]__?(minnorm|MinNorm)_/) {
        caller[current] = ""
        waiting[++count] = current
    }
    next
}

# A reference into the middle of something is a jump within a function, or an address of data.
# Arm's adrp names a page, and so whichever function happens to start there.
$2 != "adrp" && $NF ~ /^<.*>$/ && $NF !~ /[+-]0x[0-9a-f]+>$/ {
    callees[current] = callees[current] " " substr($NF, 2, length($NF) - 2)
}

END {
    for (done = 1; done <= count; done++) {
        name = waiting[done]
        if (name ~ /platform_no_runtime|StaticBase|ClassConstructor|_GCSTATICS/) {
            for (; name != ""; name = caller[name]) print "    " name > "/dev/stderr"
            exit 1
        }
        sees_platform = sees_platform || name ~ /platform_run_threads/
        for (i = split(callees[name], targets, " "); i > 0; i--) {
            # A failed check of an index, or a broken stack canary, ends the process with or without a runtime.
            if (!(targets[i] in caller) && targets[i] !~ /Throw|FailFast/) {
                caller[targets[i]] = name
                waiting[++count] = targets[i]
            }
        }
    }
    if (!sees_platform) {
        print "The disassembly has a form that this script cannot follow." > "/dev/stderr"
        exit 1
    }
}
