/* Builds a change, and gives the result to a Ring. */
#ifndef SLUA_COMMIT_H
#define SLUA_COMMIT_H

#include "call.h"

/* Takes `call->change`, with all its arguments, through reading and preparing. */
void slua_prepare(slua_call *call);

/* Applies `call->change` to the Ring at index 1, and says whether that changed it. Afterwards
 * the call's first view is the ring as it was, and `call->built` as it became. */
bool slua_commit(slua_call *call);

#endif
