/* One entry of a list of servers, taken apart. */
#ifndef SMR_ENTRY_H
#define SMR_ENTRY_H

#include "base/writer.h"
#include "scheme/syntax.h"

/* Its texts point into the entry or the syntax, and are empty where it has no such part. */
typedef struct smr_entry {
    samering_text padded;  /* the entry, with the blanks that the client keeps */
    samering_text written; /* its address */
    samering_text prefix, host, bare, port, path, db;
    samering_text culprit; /* the name of a refused parameter, if the syntax lists it */
    smr_server server;     /* all but its address and label */
} smr_entry;

/* NULL, or the entry's fault. */
const char *smr_parse_entry(const smr_syntax *syntax, samering_text text, smr_entry *entry);

/* The fault of an entry whose text only a resolver could tell. */
extern const char smr_unresolved[];

/* Writes the entry's address, or the text that the client hashes, which may be none. */
void smr_write_address(smr_writer *writer, const smr_syntax *syntax, const smr_entry *entry);
void smr_write_hashed(smr_writer *writer, const smr_syntax *syntax, const smr_entry *entry);

#endif
