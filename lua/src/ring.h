/* The Ring object: a core ring, which a change swaps for another, and a table of its names. */
#ifndef SLUA_RING_H
#define SLUA_RING_H

#include "value.h"

#define SLUA_RING "samering.Ring"

/* The first upvalue of every function of the module. */
#define SLUA_RING_METATABLE lua_upvalueindex(1)

/* A Ring's user value is its table of names, with node i at i + 1. Copies share the table, and
 * every change brings a new one. It may also hold these. */
enum {
    SLUA_HASHER = 0,         /* see hasher.h */
    SLUA_PREVIOUS_NAMES = -1 /* the names of `previous`, once that has been asked for */
};

typedef struct slua_ring {
    samering *core;            /* NULL once finalised */
    samering_watcher *watcher; /* NULL unless it follows a file */
    uint64_t generation;
    int hashing;     /* calls of its hash function under way */
    bool collecting; /* the collector was running as the last of those began */
    bool reentered;  /* the hash function tried to change it */
    bool checking;   /* its file is being checked */
    bool lent;       /* a copy, an iterator or a balancer may hold `core` too */
    char trouble[];  /* only with a watcher: why the file is not in use, or "" */
} slua_ring;

enum { SLUA_TROUBLE_SIZE = sizeof((samering_error *)0)->message };

static inline bool slua_check_is_due(const slua_ring *ring)
{
    return ring->watcher && samering_watcher_due(ring->watcher);
}

/* NULL if the value is not a Ring. */
slua_ring *slua_to_ring(lua_State *L, int index);

/* Pushes a Ring that has no core yet. */
slua_ring *slua_push_blank(lua_State *L, bool will_watch);

/* Pushes a table of names, with the hash function of the table at `hasher_from`. */
void slua_push_names(lua_State *L, const samering *core, int hasher_from);

/* Pops a table of names, and gives it and a reference to `core` to the Ring at `index`. No
 * finaliser can run here, so the two always match. */
void slua_install(lua_State *L, int index, const samering *core);

/* Pushes a new Ring that shares `core` and the table at `names`, and watches no file. */
slua_ring *slua_push_copy(lua_State *L, const samering *core, int names);

/* Pushes a weak map from Ring to names, for LuaJIT, whose traces cannot read a user value.
 * A Ring with a hash function is never in it: the FFI must not call back into Lua. */
void slua_push_ffi_names(lua_State *L);

int slua_finalise_ring(lua_State *L);

#endif
