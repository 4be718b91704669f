/* While one thread builds without the interpreter's lock, other writers wait, or one build or the
 * other would be wasted. No Ruby code runs during a turn, so it always ends. */
#ifndef SMRB_TURN_H
#define SMRB_TURN_H

#include <ruby.h>
#include <stdbool.h>

/* Holds no object while it is free, so that its owner can be shared between Ractors. */
typedef struct smrb_turn {
    VALUE mutex;
    bool awaited;
} smrb_turn;

bool smrb_turn_is_taken(const smrb_turn *turn);

/* A signal handler or a finalizer cannot wait, and returns at once. */
void smrb_await_turn(smrb_turn *turn);

/* Runs `work` without the interpreter's lock, or not at all if an interrupt is pending. The turn
 * must be free. Gives whether another writer has been waiting. */
bool smrb_work_in_turn(VALUE owner, smrb_turn *turn, void *(*work)(void *), void *argument);

/* Lets that writer go first, or one in a loop would starve it. */
void smrb_give_way(void);

#endif
