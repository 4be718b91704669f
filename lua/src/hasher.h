/* Calls the user's hash function, which lives at SLUA_HASHER in a table of names. */
#ifndef SLUA_HASHER_H
#define SLUA_HASHER_H

#include "call.h"

/* Pops a function, and puts it in the table at `names`. */
void slua_set_hasher(lua_State *L, int names);

/* Pushes that function, or nil. */
void slua_push_hasher(lua_State *L, int names);

/* What the core calls. `context` is the address of the user's function. */
samering_status slua_hash(void *context, samering_text input, samering_hash *result,
                          samering_error *error);

/* Before a change: refuses one that comes from the ring's own hash function. */
void slua_refuse_reentry(slua_call *call, slua_ring *ring);

#endif
