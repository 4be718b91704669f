/* Gives a change its nodes, texts and options, from all the forms that they take in Ruby. */
#ifndef SMRB_ARGUMENTS_H
#define SMRB_ARGUMENTS_H

#include "ruby_build.h"

void smrb_give_nodes(smrb_change *change, VALUE nodes);

/* One name or many; a map gives its keys. */
void smrb_give_names(smrb_change *change, VALUE names);

/* One text or many, each a client's setting for its servers. */
void smrb_give_servers(smrb_change *change, VALUE servers);

/* A private Array. */
void smrb_give_texts(smrb_change *change, VALUE texts);

/* A path or a file, as a String whose bytes are not converted. */
void smrb_give_bytes(smrb_change *change, VALUE string);

/* A Hash or nil. */
void smrb_give_options(smrb_change *change, VALUE options);

#endif
