/* The inside of a ring. */
#ifndef SMR_RING_H
#define SMR_RING_H

#include <stdatomic.h>

#include "base/bytes.h"
#include "base/lookup.h"
#include "base/memory.h"
#include "base/message.h"
#include "hash/murmur3.h"
#include "scheme/scheme.h"

/* The core's own bits in a node's `given`. */
enum {
    SMR_SWAPPED = 1 << 16,  /* its label came from a swap, and the next change forgets it */
    SMR_UNORDERED = 1 << 17 /* it came from a map that has no order */
};

enum {
    SMR_LONGEST_SUFFIX = 12,
    SMR_NO_NODE = UINT16_MAX, /* in tables, which keep a node in 16 bits */
    SMR_ROUNDS = 4            /* of `balanced`'s permutation */
};

/* Options, checked and resolved. A changed ring inherits them as they are. */
typedef struct smr_settings {
    const smr_scheme *scheme;
    const smr_placement *placement;
    smr_hasher hasher;
    samering_options options; /* with defaults filled in, and without its texts */
    char hash_name[64];
    char hash_tag[2];
    bool plain_keys; /* a key goes to `hasher.hash->one` as it is */
} smr_settings;

struct smr_node {
    samering_node given;
    samering_text text; /* what is hashed */
    double weight;      /* as the scheme counts it */
    uint32_t hashes;
    uint16_t rank; /* the lower wins a tie */
    uint16_t zone; /* the index of its zone's first live node */
    bool live;     /* up, and able to take keys */
    union {
        uint32_t round_keys[SMR_ROUNDS];
        smr_murmur3 prefix;
        uint64_t point;
    } seed; /* what a placement that scores nodes needs of this one */
};

/* Heads one allocation that rings with the same placement share. */
typedef struct smr_table {
    atomic_size_t references;
    size_t bytes;
} smr_table;

struct samering {
    smr_settings settings;
    smr_table *table;
    bool all_live; /* there are nodes to take keys, and none of them is down */

    smr_node *nodes;
    size_t count;
    smr_node **ranked; /* by rank */
    char *strings;     /* all the nodes' texts */
    size_t string_bytes;
    smr_lookup by_name;
    smr_lookup by_text;

    double total_weight;
    uint64_t whole_weight; /* exact, where weights are whole */
    double live_weight;
    bool any_weight_given;
    size_t live_count;
    size_t live_zones;
    uint32_t points_per_hash;

    samering_text *warnings;
    size_t warning_count;
    smr_lookup by_warning;

    atomic_size_t references;
};

static inline const samering_allocator *smr_allocator(const samering *ring)
{
    return &ring->settings.options.allocator;
}

/* libhashring keeps every length in one byte. */
static inline size_t smr_hashed_size(const samering *ring, size_t size)
{
    return ring->settings.scheme->cuts_length_to_a_byte ? size % 256 : size;
}

/* Sets the bit of each member that counts as given. */
samering_options smr_given_options(const samering_options *options);
samering_node smr_given_node(const samering_node *node);

/* On success the caller owns a reference to `settings->hasher.digest`. */
samering_status smr_resolve(const samering_options *options, smr_settings *settings,
                            samering_error *error);

/* Checks one call's nodes, each alone and for a name that stands twice. */
samering_status smr_check_nodes(const smr_settings *settings, const samering_node *nodes,
                                size_t count, samering_error *error);
samering_status smr_check_text(const char *field, samering_text text, smr_subject subject,
                               samering_error *error);

/* Makes a ring of checked nodes, reusing what it can of `base`, which may be NULL. */
samering_status smr_build(const smr_settings *settings, const samering_node *nodes, size_t count,
                          const samering *base, samering **out, samering_error *error);

/* Writes the text that the node hashes: at most SAMERING_MAX_NAME + 1 bytes. */
samering_text smr_hashed_text(const samering *ring, const samering_node *node, char *text);

/* The node of `base` that hashes the same text, or NULL. */
const smr_node *smr_same_text(const samering *base, const smr_node *node);

/* Both are only for a ring that is still being made. */
samering_status smr_warn(samering *ring, samering_error *error, const char *format, ...)
    SMR_PRINTF(3);
void *smr_new_table(samering *ring, size_t bytes);

void smr_free_warnings(samering *ring);

/* Reads the node of a name that must be present. */
samering_status smr_require(const samering *ring, samering_text name, int32_t *node,
                            samering_error *error);

/* For calls that give a node: SAMERING_FAILED on failure. */
#define SMR_TRY_NODE(call)           \
    do {                             \
        if ((call) != SAMERING_OK) { \
            return SAMERING_FAILED;  \
        }                            \
    } while (0)

#endif
