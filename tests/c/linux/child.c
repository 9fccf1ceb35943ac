#include "child.h"

#include "harness.h"

#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

int in_child(void (*function)(void)) {
    int status = 0;
    pid_t child = fork();
    if (child == 0) {
        function();
        exit(0);
    }
    CHECK(child > 0 && waitpid(child, &status, 0) == child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
