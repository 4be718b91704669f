/* What the language modules share beyond samering.h: the rules and messages for
 * dynamically typed input. A module turns a host value into an smr_value, hands
 * it over, and raises what comes back. Nothing here allocates or keeps a value;
 * texts are borrowed, so their owners must outlive the call that uses them. */
#ifndef SMR_BINDING_H
#define SMR_BINDING_H

#include "samering.h"

typedef enum smr_kind {
    SMR_NIL, /* as a field or an option: not given */
    SMR_BOOLEAN,
    SMR_INTEGER, /* 0 to 2^64 - 1 */
    SMR_NUMBER,  /* any other number; +-HUGE_VAL for an integer beyond double */
    SMR_TEXT,
    SMR_FUNCTION,
    SMR_OTHER
} smr_kind;

typedef struct smr_value {
    smr_kind kind;
    const char *type_name; /* in the host's words, for messages */
    bool boolean;
    uint64_t integer;
    double number;
    samering_text text;
    samering_hash_function function;
    void *context;
} smr_value;

/* ---- Nodes and options: start from a zeroed struct and set fields by name ---- */

/* Refuses too many nodes before the module allocates room for them. */
samering_status smr_check_node_count(size_t count, samering_error *error);

/* Set a record's "name" first, so that messages can use it. */
samering_status smr_set_field(samering_node *node, size_t index, samering_text field,
                              smr_value value, samering_error *error);

/* For a record under a map's key: a "name" in it must equal the key, set before. */
samering_status smr_set_mapped_field(samering_node *node, size_t index, samering_text field,
                                     smr_value value, samering_error *error);

samering_status smr_set_option(samering_options *options, samering_text option, smr_value value,
                               samering_error *error);

/* Orders nodes from a map that has no order. The ring warns if that settles a tie. */
void smr_sort_nodes(samering_node *nodes, size_t count);

/* ---- Other arguments ---- */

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
    SMR_BAD_FIELD,    /* a record's or an option's key that is no text */
    SMR_BAD_OPTIONS,  /* not a map */
    SMR_BAD_RING,     /* the other ring of `diff` or `moves` */
    SMR_BAD_FILE,     /* the argument of `loads` or `load` */
    SMR_BAD_KEYWORD,  /* `detail` is a keyword that `replicas` does not have */
    SMR_NO_UTF8,      /* `detail` says which text: "key", "name", ... */
    SMR_REENTERED,    /* a hash function tried to change the ring that called it */
    SMR_UNINITIALISED /* an object that was allocated but never built */
} smr_fault;

/* Fills `error` and gives its status. */
samering_status smr_refuse(smr_fault fault, const char *detail, samering_error *error);

/* ---- Reports ---- */

/* Whether a change brought the warning at `index`, for hosts that also warn in
 * their own way. `before` is NULL for a new ring. */
bool smr_warning_is_new(const samering *before, const samering *after, size_t index);

/* Whether look-ups call the user's function, and so need the host's lock. */
bool smr_calls_host(const samering *ring);

/* Like samering_find, for names that come mostly in the ring's order: it tries `*next` first,
 * which starts at 0, and leaves that after the node that it finds. */
int32_t smr_find_in_order(const samering *ring, samering_text name, int32_t *next);

typedef struct smr_scheme_facts {
    const char *name;
    const char *matches;     /* the originals, in words */
    const char *weights;     /* "none", "whole" or "fractional" */
    const char *options[8];  /* besides `scheme`; NULL ends this and the next */
    const char *hashes[16];  /* the names that `hash` takes, the default first */
    bool takes_any_digest;   /* `hash` may also name any OpenSSL digest */
    bool takes_function;     /* or be a function */
    bool takes_nodes_vnodes; /* a node may have its own `vnodes` */
} smr_scheme_facts;

/* False past the last scheme. */
bool smr_describe_scheme(size_t index, smr_scheme_facts *facts);

#endif
