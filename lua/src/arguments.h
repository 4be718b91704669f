/* Reads a method's arguments, and refuses those that are wrong. Tables are read raw. */
#ifndef SLUA_ARGUMENTS_H
#define SLUA_ARGUMENTS_H

#include "call.h"

samering_text slua_read_key(slua_call *call, int index, slua_digits *digits);

/* Reads the key on top of the stack, which has this place in a batch. */
samering_text slua_read_listed_key(slua_call *call, int place, slua_digits *digits);

samering_text slua_read_name(slua_call *call, int index);

/* Refuses anything but a list without holes. */
int slua_list_length(slua_call *call, int index, smr_fault fault);

/* The key of the entry that lua_next just pushed. */
samering_text slua_field_name(slua_call *call);

/* Whether there is a map of options at `index`, which may also be nil. */
bool slua_has_options(slua_call *call, int index);

/* The rest give what they read to `call->change`, which copies it. */

/* A name, a list, a map or a ring's record. With `raw_labels`, a label need not be UTF-8. */
void slua_give_nodes(slua_call *call, int index, bool raw_labels);

void slua_give_text(slua_call *call, int index);

/* One text, or a list of them. `fault` is for anything else. */
void slua_give_texts(slua_call *call, int index, smr_fault fault);

/* Passes over the option named `except`, if that is not NULL. Pushes a table that has the hash
 * function, if there is one, as a table of names would. */
void slua_give_options(slua_call *call, int index, const char *except);

#endif
