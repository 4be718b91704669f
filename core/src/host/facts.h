/* What a module or the command may need to know of a ring, a scheme, an option or a hash.
 * Text in a value lives as long as its ring, or for ever, and need not end in a NUL. */
#ifndef SMR_FACTS_H
#define SMR_FACTS_H

#include "base/value.h"

/* Whether a change brought the warning at `index`, for hosts that also warn in
 * their own way. `before` is NULL for a new ring. */
bool smr_warning_is_new(const samering *before, const samering *after, size_t index);

/* Whether look-ups call the user's function or the host's digest, and so need the host's lock. */
bool smr_calls_host(const samering *ring);

/* Like samering_find, for names that come mostly in the ring's order: it tries `*next` first,
 * which starts at 0, and leaves that after the node that it finds. */
int32_t smr_find_in_order(const samering *ring, samering_text name, int32_t *next);

typedef struct smr_entry {
    const char *name;
    smr_value value;
} smr_entry;

/* The next three each give an entry a call, and false after the last. `*at` starts at 0. */

/* A node's record. A field that was not given is nil, and a whole weight is an integer. */
bool smr_record_at(const samering *ring, int32_t node, size_t *at, smr_entry *entry);

/* The options that were given, and always the scheme. `hash` may be a function, and `hash_tag`
 * may be two bytes that are not UTF-8. */
bool smr_option_at(const samering *ring, size_t *at, smr_entry *entry);

/* The ring's whole rule as the options of an open scheme, which give the same fingerprint.
 * There is no entry where they cannot. */
bool smr_rule_at(const samering *ring, size_t *at, smr_entry *entry);

typedef struct smr_scheme_facts {
    const char *name;
    const char *matches;     /* the originals, in words */
    const char *weights;     /* "none", "whole" or "fractional" */
    const char *hash;        /* its default, where it takes that option; else NULL */
    bool is_open;            /* its options state the whole rule */
    bool takes_any_hash;     /* `hash` may be any of smr_describe_hash */
    bool takes_any_digest;   /* or any OpenSSL digest */
    bool takes_function;     /* or a function */
    bool takes_nodes_vnodes; /* a node may have its own `vnodes` */
    bool order_places;       /* the order of its nodes decides more than ties */
} smr_scheme_facts;

/* False past the last scheme. */
bool smr_describe_scheme(size_t scheme, smr_scheme_facts *facts);

/* Each option that it takes besides `scheme`, with its default or nil. */
bool smr_scheme_option_at(size_t scheme, size_t *at, smr_entry *entry);

/* Its own names for hashes, the default first; NULL past the last. */
const char *smr_scheme_hash_at(size_t scheme, size_t index);

typedef struct smr_option_facts {
    const char *name;
    const char *help;
    smr_kind kind;              /* SMR_TEXT or SMR_NUMBER */
    uint32_t least, most;       /* of a number */
    const char *const *choices; /* NULL, or a list that ends with NULL */
} smr_option_facts;

bool smr_describe_option(size_t index, smr_option_facts *facts);

typedef struct smr_hash_facts {
    const char *name;
    uint64_t last; /* its greatest value */
    bool seeded;
    unsigned words; /* the most points_per_hash */
} smr_hash_facts;

/* The hashes that the open schemes take. */
bool smr_describe_hash(size_t index, smr_hash_facts *facts);

#endif
