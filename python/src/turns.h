/* The order in which a ring's writers go.
 *
 * Threads wait for their turn, so that a slow change is not overtaken for ever. A finalizer or a
 * signal handler may start a change in the middle of another, on the same thread. Waiting could
 * then never end, so it goes at once, and the change that it overtook starts again. */
#ifndef TURNS_H
#define TURNS_H

#include "common.h"

/* Starts zeroed. */
typedef struct Turns {
    PyThread_type_lock lock;
    PyThread_type_lock gate; /* held by the next in line, so that the last cannot push in again */
    unsigned long forks;     /* how many the process had been through when the locks were made */
    size_t under_way;
    bool runaway; /* changes have been starting each other without end */
} Turns;

typedef struct Turn {
    PyThread_type_lock lock; /* NULL if it did not wait */
    unsigned long forks;
} Turn;

bool begin_turn(Turns *turns, Turn *turn);

/* Never waits. False, without raising, if the turn is somebody else's. */
bool begin_turn_if_free(Turns *turns, Turn *turn);

void end_turn(Turns *turns, Turn turn);
void free_turns(Turns *turns);

extern unsigned long forks_so_far;

/* Whether a change is under way in this process. */
static inline bool is_taken(const Turns *turns)
{
    return turns->under_way && turns->forks == forks_so_far;
}

/* Whether this change is one of a runaway's, which must all come to nothing. */
static inline bool is_runaway(const Turns *turns)
{
    return turns->runaway && turns->under_way > 1;
}

/* Once, as the module is imported. */
bool count_forks(void);

#endif
