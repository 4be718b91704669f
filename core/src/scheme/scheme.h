/* A scheme is one library's whole rule from nodes and a key to an owner. */
#ifndef SMR_SCHEME_H
#define SMR_SCHEME_H

#include "hash/hash.h"

typedef struct smr_node smr_node;
typedef struct smr_sink smr_sink;
typedef struct smr_placement smr_placement;

typedef enum smr_weights { SMR_NO_WEIGHTS, SMR_WHOLE_WEIGHTS, SMR_FRACTIONAL_WEIGHTS } smr_weights;

typedef enum smr_zero {
    SMR_ZERO_DRAINS,
    SMR_ZERO_IS_REFUSED,
    SMR_ZERO_COUNTS_AS_ONE,
    SMR_ZERO_REMOVES
} smr_zero;

/* Which point a key falls to. */
typedef enum smr_search { SMR_AT_OR_AFTER, SMR_AFTER, SMR_AT_OR_BEFORE } smr_search;

/* Which of two nodes wins a tie: by their order, or by the text that they hash. */
typedef enum smr_tie {
    SMR_FIRST_NODE,
    SMR_LAST_NODE,
    SMR_SHORTER_TEXT,
    SMR_LOWER_TEXT,
    SMR_GREATER_TEXT
} smr_tie;

static inline bool smr_order_settles(smr_tie tie)
{
    return tie == SMR_FIRST_NODE || tie == SMR_LAST_NODE;
}

/* How many hashes a node gets, rounded down later, and how many points each gives. */
typedef struct smr_allotment {
    double hashes;
    uint32_t points_per_hash;
} smr_allotment;

typedef struct smr_named_hash {
    const char *name;
    const smr_hash *hash;
} smr_named_hash;

/* Emits the points of a node's hashes from number `first` on. */
typedef samering_status smr_point_rule(const samering *, const smr_node *, uint32_t first,
                                       smr_sink *, samering_error *);

/* Writes what follows a node's text in hash number `j`, and gives its length. */
typedef size_t smr_suffix_rule(uint32_t j, char *suffix);

typedef smr_allotment smr_count_rule(const samering *, const smr_node *);

/* Writes the text that a node hashes, at most one byte longer than `label`,
 * which is its label or else its name, and gives its length. */
typedef size_t smr_text_rule(const samering *, samering_text label, bool labelled, char *text);

/* A member left out takes the commonest rule, which is its zero. */
typedef struct smr_scheme {
    const char *name;
    const char *matches;
    const smr_placement *placement; /* NULL: a ring of points */

    const smr_named_hash *hashes;  /* of keys: the default first, a NULL name last */
    const smr_hash *function_hash; /* the key hash when `hash` is a function */

    smr_text_rule *text; /* NULL: the label as it is */
    smr_count_rule *count;
    smr_point_rule *points;
    smr_suffix_rule *suffix;
    const smr_hash *point_hash; /* NULL: the key hash */

    unsigned options; /* besides `scheme` and `hash_tag` */
    uint32_t vnodes;  /* the default */
    smr_weights weights;
    smr_zero zero;
    smr_search search;
    smr_tie tie;

    bool vnodes_per_node; /* a node may have its own */
    bool any_digest;      /* `hash` may name any of OpenSSL's */
    bool drops_shared_points;
    bool cuts_length_to_a_byte;
    bool empty_key_is_zero;
    bool forgets_swaps;
} smr_scheme;

/* NULL past the last. */
const smr_scheme *smr_scheme_at(size_t index);

/* Each digest of text and suffix gives several points, from its little-endian words. */
smr_point_rule smr_digest_points;
/* The hash of text and suffix is one point. */
smr_point_rule smr_hashed_points;
/* A point is the CRC-32 of the text and the point before. */
smr_point_rule smr_chained_points;
smr_point_rule smr_libmemcached_points;

smr_suffix_rule smr_dash_number, smr_dash_number_from_one, smr_colon_number, smr_bare_number,
    smr_binary_number;

smr_text_rule smr_cut_default_port, smr_cut_memcached_port, smr_cut_memcached_port_of_name,
    smr_nginx_text;

smr_count_rule smr_ketama_count, smr_hash_ring_count, smr_node_hashring_count,
    smr_libmemcached_count, smr_libmemcached_unweighted_count, smr_spymemcached_count,
    smr_dalli_count, smr_uhashring_ketama_count, smr_vnodes_by_weight;

#endif
