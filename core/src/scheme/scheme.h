/* A scheme is one library's whole rule from nodes and a key to an owner. It is a row of data:
 * a value for every option, which of them a user may change, and what a node may be. */
#ifndef SMR_SCHEME_H
#define SMR_SCHEME_H

#include "place/place.h"
#include "scheme/syntax.h"

/* Bits of options, after those that samering.h has. */
enum {
    SMR_PUBLIC_BITS = (1 << 12) - 1,
    SMR_TAG_RULE = 1 << 12,
    SMR_POINT = 1 << 13,
    SMR_FIRST_POINT = 1 << 14,
    SMR_POINT_HASH = 1 << 15,
    SMR_SEED = 1 << 16,
    SMR_POINT_SEED = 1 << 17,
    SMR_COUNTING = 1 << 18,
    SMR_ROUNDING = 1 << 19,
    SMR_SEARCH = 1 << 20,
    SMR_TIE = 1 << 21,
    SMR_SHARED_POINTS = 1 << 22,
    SMR_ORDER = 1 << 23,
    SMR_REDUCTION = 1 << 24,
    SMR_SPELLING = 1 << 25,
    SMR_TABLE_SIZE = 1 << 26,
    SMR_MIN_RING_SIZE = 1 << 27,
    SMR_MAX_RING_SIZE = 1 << 28,
    SMR_EVERY_SCHEME = SAMERING_SCHEME | SAMERING_HASH_TAG | SMR_TAG_RULE
};

/* Bits of a node's fields, likewise. */
enum { SMR_PUBLIC_FIELDS = (1 << 5) - 1, SMR_ID = 1 << 5, SMR_SLOT_LIST = 1 << 6 };

/* Which braces of a key hold its hash tag. */
enum {
    SMR_FIRST_TAG,
    SMR_FIRST_TAG_EVEN_EMPTY,
    SMR_LAST_TAG,
    SMR_LEADING_TAG,
    SMR_PATTERN_TAG,
    SMR_NO_TAG
};

/* How a client turns a server's name into the text that it hashes. */
enum {
    SMR_AS_GIVEN,
    SMR_WITHOUT_11211,
    SMR_AS_TWEMPROXY,
    SMR_AS_NGINX,
    SMR_COLONS_AS_NULS,
    SMR_AS_CARBON,
    SMR_CARBON_INSTANCE,
    SMR_AS_KONG
};

/* Every option's value: a plain struct, which may be copied. */
typedef struct smr_options {
    unsigned given;
    char scheme[SMR_OPTION_SIZE];
    char hash[SMR_OPTION_SIZE];
    char point_hash[SMR_OPTION_SIZE]; /* empty: the key hash, with its seed */
    char hash_tag[2];
    uint32_t tag_rule;
    uint32_t seed;
    uint32_t point_seed;
    uint32_t spelling;
    uint32_t default_port;
    samering_hash_function function; /* in place of `hash` */
    void *context;
    smr_rule rule;
} smr_options;

/* A client's own name for a hash. A list of them ends with a NULL name. */
typedef struct smr_alias {
    const char *name;
    const char *hash;
    uint32_t seed;
} smr_alias;

typedef enum smr_weights { SMR_NO_WEIGHTS, SMR_WHOLE_WEIGHTS, SMR_FRACTIONAL_WEIGHTS } smr_weights;

typedef enum smr_zero {
    SMR_ZERO_DRAINS,
    SMR_ZERO_IS_REFUSED,
    SMR_ZERO_IS_DEFAULT,
    SMR_ZERO_REMOVES
} smr_zero;

/* A member left out takes the commonest rule, which is its zero. */
typedef struct smr_scheme {
    const char *name;
    const char *matches; /* its clients and their languages, in words that people search for */
    smr_options defaults;
    unsigned options; /* that it takes, besides SMR_EVERY_SCHEME */
    unsigned fields;  /* that a node may have, besides weight, label, zone and down */

    /* NULL where the hash layer's own names serve. */
    const smr_alias *hashes;
    const smr_alias *point_hashes;
    smr_result function; /* how to read a function given as `hash` */

    smr_weights weights;
    smr_zero zero;
    double default_weight; /* 0 for 1 */
    double least_weight;   /* above 0 */
    double most_weight;    /* 0 for SAMERING_MAX_WEIGHT */

    size_t longest_text; /* that fits its client's buffer; 0 for any */

    const smr_syntax *syntax; /* of its client's list of servers; NULL for plain names */

    /* For an original whose rule depends on its members. Runs just before each build. */
    void (*adapt)(smr_layout *layout);

    bool is_open;
    bool any_digest; /* `hash` may name any of OpenSSL's */
    bool empty_key_is_zero;
    bool forgets_swaps;
    bool minds_given_weights; /* a weight of 1 differs from none */
    bool allows_equal_texts;
    bool drops_last_digit; /* of a server file that has no final newline */
} smr_scheme;

/* NULL past the last. */
const smr_scheme *smr_scheme_at(size_t index);

/* Fails with the names of the schemes that may have been meant. */
samering_status smr_find_scheme(const char *name, const smr_scheme **scheme, samering_error *error);

enum { SMR_LONGEST_TEXT = SAMERING_MAX_NAME + 16 };

/* The text that a node hashes. It may point into the node's own, or into `room`. */
samering_text smr_hashed_text(const smr_options *options, const samering_node *node,
                              char room[SMR_LONGEST_TEXT]);

/* The part of a key that is hashed. */
samering_text smr_tagged_part(const smr_options *options, samering_text key);

#endif
