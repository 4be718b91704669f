/* Arguments other than nodes and options, and the words for those of the wrong type. */
#ifndef SMR_VALUES_H
#define SMR_VALUES_H

#include "base/value.h"

/* An integer key is its decimal digits. They take up to 20 bytes, just before `end`. */
static inline samering_text smr_integer_key(int64_t integer, char *end)
{
    char *start = end;
    uint64_t rest = integer < 0 ? -(uint64_t)integer : (uint64_t)integer;
    do {
        *--start = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest);
    if (integer < 0) {
        *--start = '-';
    }
    return (samering_text){start, (size_t)(end - start)};
}

/* From what the user's hash function returned. */
samering_status smr_read_hash(smr_value value, samering_hash *result, samering_error *error);

samering_status smr_read_name(smr_value value, samering_text *name, samering_error *error);

/* A whole number; with `hex`, a 64-bit position may also be 16 hex digits. */
samering_status smr_read_position(const samering *ring, smr_value value, bool hex,
                                  uint64_t *position, samering_error *error);

/* Nil is all nodes. The result is at most samering_size(). */
samering_status smr_read_replica_count(const samering *ring, smr_value value, size_t *count,
                                       samering_error *error);

/* Nil is 1024. Refuses a count that is too large to allocate for. */
samering_status smr_read_bucket_count(const samering *ring, smr_value value, size_t *count,
                                      samering_error *error);

samering_status smr_read_factor(smr_value value, double *factor, samering_error *error);

/* A keyword of the call itself, such as "distinct_zones". Nil is false. */
samering_status smr_read_flag(const char *name, smr_value value, bool *flag, samering_error *error);

/* ---- Faults that only a module can see ---- */

typedef enum smr_fault {
    SMR_BAD_KEY,      /* these say what was expected and that it got `detail`, a type's name */
    SMR_BAD_KEYS,     /* not a collection, or a lone string in place of one */
    SMR_BAD_NODES,    /* neither a name, a list nor a map */
    SMR_BAD_NODE,     /* an item of a list: neither a name nor a record */
    SMR_BAD_NAMES,    /* the argument of `remove` */
    SMR_BAD_SERVERS,  /* the argument of `from_servers`: a map, a set or a ring */
    SMR_BAD_FIELD,    /* a record's or an option's key that is no text */
    SMR_BAD_OPTIONS,  /* not a map */
    SMR_BAD_RING,     /* the other ring of `diff` or `moves` */
    SMR_BAD_FILE,     /* the argument of `loads` or `load` */
    SMR_BAD_KEYWORD,  /* `detail` is a keyword that `replicas` does not have */
    SMR_NO_UTF8,      /* `detail` says which text: "key", "name", ... */
    SMR_REENTERED,    /* a hash function tried to change the ring that called it */
    SMR_TOO_BUSY,     /* the ring was changed during each of many tries to change it */
    SMR_UNINITIALISED /* an object that was allocated but never built */
} smr_fault;

/* Fills `error` and gives its status. */
samering_status smr_refuse(smr_fault fault, const char *detail, samering_error *error);

/* Says where in a batch the key that `error` is about stands. */
void smr_place_key(size_t index, samering_error *error);

#endif
