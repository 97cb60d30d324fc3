/* Sends standard output and error to a pipe, to see that the library writes to neither. */
#ifndef SILENCE_H
#define SILENCE_H

#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness.h"

/* Anything written by `body`, a failed check included, is passed on and fails the test. */
static inline void check_silent(void (*body)(void)) {
    int ends[2], status;
    CHECK(pipe(ends) == 0);
    pid_t child = fork();
    if (child == 0) {
        CHECK(dup2(ends[1], STDOUT_FILENO) >= 0 && dup2(ends[1], STDERR_FILENO) >= 0);
        body();
        fflush(NULL);
        _exit(0);
    }
    char text[1000] = {0};
    CHECK(child > 0 && close(ends[1]) == 0);
    CHECK_THAT(read(ends[0], text, sizeof text - 1) == 0, "this was printed: %s", text);
    CHECK(waitpid(child, &status, 0) == child && status == 0 && close(ends[0]) == 0);
}

#endif
