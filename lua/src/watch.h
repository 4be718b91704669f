/* Lets a watched Ring follow its file. Whatever is wrong with the file, the call goes on. */
#ifndef SLUA_WATCH_H
#define SLUA_WATCH_H

#include "call.h"

/* Checks the file of the Ring at `index`, if it has one and the time has come. */
void slua_follow(slua_call *call, int index);

/* slua_follow, and then slua_hold. */
const slua_view *slua_hold_latest(slua_call *call, int index);

/* The last warning about the Ring's file, or NULL if a file has been taken since. */
const char *slua_trouble(const slua_ring *ring);
void slua_forget_trouble(slua_ring *ring);

/* A Lua function: takes the function that is to be given each warning. */
int slua_set_warner(lua_State *L);

#endif
