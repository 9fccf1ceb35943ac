#ifndef CHILD_H
#define CHILD_H

/* Runs a function in a forked child, and returns the child's exit code, or 128 plus the signal that ended it. */
int in_child(void (*function)(void));

#endif
