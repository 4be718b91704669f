/* A placement is a way to get from a hashed key to the members of a fleet. It sees a layout:
 * the members, a rule, and a block of state that it built from the two. It never sees a ring. */
#ifndef SMR_PLACE_H
#define SMR_PLACE_H

#include "base/bytes.h"
#include "base/warnings.h"
#include "hash/hash.h"

typedef struct smr_layout smr_layout;
typedef struct smr_placement smr_placement;
typedef struct smr_sink smr_sink;
typedef struct smr_stream smr_stream;
typedef struct smr_walk smr_walk;

enum {
    SMR_NO_MEMBER = UINT16_MAX, /* in tables, which keep a member in 16 bits */
    SMR_OPTION_SIZE = 64        /* of an option's text, with its NUL */
};

/* ---- The rule ---- */

/* How members are ranked: by their place in the list, or by their text. */
enum {
    SMR_FIRST_LISTED,
    SMR_LAST_LISTED,
    SMR_SHORTER_TEXT,
    SMR_LOWER_TEXT,
    SMR_GREATER_TEXT,
    SMR_LOWER_HOST
};

/* How many points or cells a member gets. counts.c has the formulas. */
enum {
    SMR_BY_WEIGHT,
    SMR_FIXED,
    SMR_BY_SHARE,
    SMR_BY_WHOLE_SHARE,
    SMR_BY_REDUCED_WEIGHT,
    SMR_AS_KETAMA,
    SMR_AS_LIBMEMCACHED,
    SMR_AS_HASH_RING,
    SMR_AS_NODE_HASHRING,
    SMR_AS_ENVOY
};

enum { SMR_ROUND_DOWN, SMR_ROUND_NEAREST, SMR_ROUND_UP, SMR_AT_LEAST_ONE };
enum { SMR_AT_OR_AFTER, SMR_AFTER, SMR_AT_OR_BEFORE };
enum { SMR_KEEP_SHARED, SMR_DROP_SHARED };
enum { SMR_REMAINDER, SMR_EQUAL_RANGES, SMR_PHPREDIS_RANGES };

/* For an original whose points a template cannot state. quirks.h has them all. */
typedef struct smr_quirk smr_quirk;

/* A placement's parameters. Each kind reads those that it needs, and the rest are 0. */
typedef struct smr_rule {
    const smr_placement *placement;
    const smr_quirk *quirk;
    char point[SMR_OPTION_SIZE]; /* the template of a point's text */
    uint32_t order;
    uint32_t count;
    uint32_t rounding;
    uint32_t vnodes;
    uint32_t first_point;
    uint32_t points_per_hash;
    uint32_t search;
    uint32_t shared_points;
    uint32_t reduction;
    uint32_t probes;
    uint32_t slots;
    uint32_t min_ring_size;
    uint32_t max_ring_size;
    bool interleaves;           /* cells, as HAProxy does */
    bool cuts_length_to_a_byte; /* of a key or a point's text, as libhashring does */
} smr_rule;

SMR_INLINE size_t smr_hashed_size(const smr_rule *rule, size_t size)
{
    return rule->cuts_length_to_a_byte ? size % 256 : size;
}

/* ---- The layout ---- */

typedef struct smr_member {
    samering_text name; /* only for messages */
    samering_text text; /* what is hashed */
    samering_text slots;
    double weight;
    uint32_t vnodes; /* its own, or 0; `id` likewise */
    uint32_t id;
    int32_t earlier; /* the member of the earlier layout that had this text, or SAMERING_NONE */
    uint16_t zone;   /* the first member of its zone */
    uint16_t next_in_zone;
    uint16_t rank; /* the lower wins a tie */
    bool down;
    bool weighed;   /* its weight was given */
    bool unordered; /* it came from a map that has no order */
    bool live;      /* up, and able to take keys; `build` may clear it */
} smr_member;

struct smr_layout {
    /* Given to smr_lay_out. */
    smr_rule rule;
    smr_hasher hasher;
    smr_hasher point_hasher;
    smr_member *members;
    size_t count;
    samering_allocator allocator;
    smr_warnings warnings;

    /* Set by it, before `build`... */
    smr_member **ranked;
    double total_weight;
    /* ...and after. */
    bool all_live; /* there are members to take keys, and none of them is down */
    size_t live_count;
    size_t live_zones;
    double live_weight;

    /* Set by `build`. */
    void *state; /* one block from smr_new_state, or the earlier layout's through smr_share */
    uint64_t last_position;
    uint64_t period; /* if not 0, a key's owner depends only on its hash modulo this */
};

/* Ranks the members and builds. `earlier`, which may be NULL, has the same options. */
samering_status smr_lay_out(smr_layout *layout, const smr_layout *earlier, samering_error *error);

/* Whether the order of the members decides more than ties. */
bool smr_order_places(const smr_rule *rule);

static inline uint64_t smr_last_value(smr_space space)
{
    return space.bits == 64 ? UINT64_MAX : (space.places - 1) * space.stride;
}

void *smr_new_state(smr_layout *layout, size_t bytes);

SMR_INLINE uint16_t smr_index_of(const smr_layout *layout, const smr_member *member)
{
    return (uint16_t)(member - layout->members);
}

/* ---- A kind of placement ---- */

/* The part of a key that is hashed, and its hash. */
typedef struct smr_query {
    samering_text key;
    uint64_t hash;
} smr_query;

struct smr_placement {
    const char *id;      /* goes into fingerprints, so it never changes */
    const char *method;  /* ends the sentence "it has no points, since it ..." */
    const char *starved; /* why a member may get no keys, and the way out; NULL for the usual */
    bool by_rank;        /* a member's rank decides which keys it gets */

    /* Every kind has these four. `owner` gives a live member or SAMERING_NONE. */
    samering_status (*build)(smr_layout *, const smr_layout *earlier, samering_error *);
    int32_t (*owner)(const smr_layout *, samering_text key, uint64_t hash);
    /* Offers the members in the order in which they inherit the key: see walk.h. */
    void (*walk)(const smr_layout *, const smr_query *, smr_walk *);
    /* Writes all of the state that decides an owner: see stream.h. */
    void (*fingerprint)(const smr_layout *, smr_stream *);

    /* The rest are optional. This one refuses parameters that do not fit the kind. */
    samering_status (*check)(const smr_rule *, samering_error *);
    /* Batches of up to SMR_BATCH, where the hash alone decides. */
    void (*owners)(const smr_layout *, const uint64_t *hashes, size_t count, int32_t *owners);
    /* Positions: the owner of one, who also owns all up to `*last`. */
    int32_t (*arc)(const smr_layout *, uint64_t position, uint64_t *last);
    /* A key's position, unless that is its hash and so decides its owner. */
    uint64_t (*position)(const smr_layout *, const smr_query *);
    /* Points, for a kind whose state is that of points.h: the one that wins a key. */
    size_t (*token)(const smr_layout *, uint64_t hash);
    bool walks_points; /* replicas are the next points round the circle */
    /* Each member's fraction of the keys, by a formula. False if there is none this time. */
    bool (*shares)(const smr_layout *, double *shares);
};

/* The list of kinds, a file each. */
extern const smr_placement smr_circle;
extern const smr_placement smr_cluster;
extern const smr_placement smr_highest;
extern const smr_placement smr_jump;
extern const smr_placement smr_maglev;
extern const smr_placement smr_modulo;
extern const smr_placement smr_multiprobe, smr_mpchash;
extern const smr_placement smr_nearest;
extern const smr_placement smr_rendezvous;
extern const smr_placement smr_balanced;

#endif
