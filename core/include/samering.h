/* samering: consistent hashing that matches the library you had.
 *
 * A ring never changes. A call that "changes" one makes another and only reads
 * the first, so any number of threads may share a ring without a lock.
 *
 * A call that can fail takes an `error`, which may be NULL, and fills it only
 * on failure. A failed call allocates nothing and leaves `*out` alone. Inputs
 * are copied, never kept. Text that a ring hands out lives as long as the ring.
 *
 * A node is identified by its index in the ring, from 0 to samering_size() - 1.
 */
#ifndef SAMERING_H
#define SAMERING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(SAMERING_BUILDING_SHARED) && defined(_WIN32)
#define SAMERING_API __declspec(dllexport)
#elif defined(SAMERING_BUILDING_SHARED)
#define SAMERING_API __attribute__((visibility("default")))
#else
#define SAMERING_API
#endif

#define SAMERING_VERSION "0.2.0"

#define SAMERING_MAX_NODES 65535
#define SAMERING_MAX_POINTS 33554432
#define SAMERING_MAX_SLOTS 16777216
#define SAMERING_MAX_PROBES 1024
#define SAMERING_MAX_WEIGHT 1099511627776.0
#define SAMERING_MAX_NAME 1024
#define SAMERING_MAX_FILE 33554432

typedef struct samering samering;

/* Bytes, which may hold NUL and need not end in one. */
typedef struct samering_text {
    const char *data;
    size_t size;
} samering_text;

/* Initialises a samering_text from a string literal. */
#define SAMERING_TEXT(literal)          \
    {                                   \
        "" literal, sizeof(literal) - 1 \
    }

/* ---- Errors ---- */

typedef enum samering_status {
    SAMERING_OK,
    SAMERING_INVALID,     /* a value is refused, or the scheme cannot answer */
    SAMERING_WRONG_TYPE,  /* a value is of the wrong kind altogether */
    SAMERING_NO_MEMORY,   /* the allocator refused */
    SAMERING_HASH_FAILED, /* for a hash function to report a failure of its own */
    SAMERING_UNREADABLE   /* a file could not be read: see `os_error` */
} samering_status;

typedef struct samering_error {
    samering_status status;
    int os_error;       /* errno, with SAMERING_UNREADABLE */
    int32_t node;       /* index of the refused node in the call's array, or SAMERING_NONE */
    unsigned option;    /* bit of the refused option; 0 if none, or it has no bit */
    char message[1024]; /* UTF-8; names the cause and the way out */
} samering_error;

/* What a call gives in place of a node's index. */
enum {
    SAMERING_NONE = -1,  /* no such node, or no node can take the key */
    SAMERING_FAILED = -2 /* see `error` */
};

/* ---- Nodes and options ----
 *
 * A member counts as given when it is not zero, or when its bit is in `given`.
 * So a weight of 0 is written `.given = SAMERING_WEIGHT`. */

enum {
    SAMERING_WEIGHT = 1 << 0,
    SAMERING_LABEL = 1 << 1,
    SAMERING_ZONE = 1 << 2,
    SAMERING_DOWN = 1 << 3,
    SAMERING_VNODES = 1 << 4, /* a node's, or the ring's */
    SAMERING_SCHEME = 1 << 5,
    SAMERING_HASH = 1 << 6,
    SAMERING_POINTS_PER_HASH = 1 << 7,
    SAMERING_DEFAULT_PORT = 1 << 8,
    SAMERING_PROBES = 1 << 9,
    SAMERING_SLOTS = 1 << 10,
    SAMERING_HASH_TAG = 1 << 11
};

typedef struct samering_node {
    samering_text name;  /* UTF-8, like `label` and `zone` */
    samering_text label; /* hashed in place of the name */
    samering_text zone;
    double weight;
    uint32_t vnodes;
    bool down;
    unsigned given;
} samering_node;

/* What a hash function gives: `size` bytes of `digest`, or else an `integer`. */
typedef struct samering_hash {
    bool is_integer;
    uint64_t integer;
    size_t size;
    unsigned char digest[64];
} samering_hash;

/* Fills `result`, which starts zeroed. Any status but SAMERING_OK ends the call
 * that needed the hash. `error` is never NULL and holds a general message. */
typedef samering_status (*samering_hash_function)(void *context, samering_text input,
                                                  samering_hash *result, samering_error *error);

/* Called by whichever thread builds a ring or drops its last reference. */
typedef struct samering_allocator {
    void *(*allocate)(void *context, size_t size);
    void (*release)(void *context, void *block);
    void *context;
} samering_allocator;

typedef struct samering_options {
    samering_text scheme; /* "ketama" unless given */
    samering_text hash;
    samering_text hash_tag;
    uint32_t vnodes;
    uint32_t points_per_hash;
    uint32_t default_port;
    uint32_t probes;
    uint32_t slots;
    unsigned given;
    samering_hash_function hash_function; /* in place of `hash` */
    void *hash_context;                   /* must outlive every ring that uses it */
    samering_allocator allocator;         /* malloc and free unless given */
} samering_options;

/* Any option or field, by name and as a ring file would give it, but with no quotes. The two
 * structs above cannot grow, so newer settings have only this form. */
typedef struct samering_setting {
    samering_text name;
    samering_text value;
    samering_text node; /* the name of one of the call's nodes; empty for an option */
} samering_setting;

/* ---- Making rings ----
 *
 * On success the caller owns one reference to `*out`. `options` may be NULL. */

SAMERING_API samering_status samering_new(const samering_node *nodes, size_t count,
                                          const samering_options *options, samering **out,
                                          samering_error *error);

/* Reads a ring file, or the bytes of one. `options` override the file's. */
SAMERING_API samering_status samering_load(const char *path, const samering_options *options,
                                           samering **out, samering_error *error);
SAMERING_API samering_status samering_loads(samering_text file, const samering_options *options,
                                            samering **out, samering_error *error);

/* A name that is present keeps its place and takes the members given. */
SAMERING_API samering_status samering_add(const samering *base, const samering_node *nodes,
                                          size_t count, samering **out, samering_error *error);

/* Names that are absent are passed over. */
SAMERING_API samering_status samering_remove(const samering *base, const samering_text *names,
                                             size_t count, samering **out, samering_error *error);

/* The options of `base` with just these nodes, as a new ring would have them. */
SAMERING_API samering_status samering_replace(const samering *base, const samering_node *nodes,
                                              size_t count, samering **out, samering_error *error);
SAMERING_API samering_status samering_clear(const samering *base, samering **out,
                                            samering_error *error);

/* Renames a node and moves no key. */
SAMERING_API samering_status samering_swap(const samering *base, samering_text old_name,
                                           samering_text new_name, samering **out,
                                           samering_error *error);

/* The keys of a node that is down go to their next live replica. */
SAMERING_API samering_status samering_mark_down(const samering *base, samering_text name,
                                                samering **out, samering_error *error);
SAMERING_API samering_status samering_mark_up(const samering *base, samering_text name,
                                              samering **out, samering_error *error);

/* Marks several nodes down, or up, in one build. */
SAMERING_API samering_status samering_mark(const samering *base, const samering_text *names,
                                           size_t count, bool down, samering **out,
                                           samering_error *error);

/* The calls above, with settings by name. */
SAMERING_API samering_status samering_new_with(const samering_node *nodes, size_t count,
                                               const samering_options *options,
                                               const samering_setting *settings,
                                               size_t setting_count, samering **out,
                                               samering_error *error);
SAMERING_API samering_status samering_load_with(const char *path, const samering_options *options,
                                                const samering_setting *settings,
                                                size_t setting_count, samering **out,
                                                samering_error *error);
SAMERING_API samering_status samering_loads_with(samering_text file,
                                                 const samering_options *options,
                                                 const samering_setting *settings,
                                                 size_t setting_count, samering **out,
                                                 samering_error *error);
SAMERING_API samering_status samering_add_with(const samering *base, const samering_node *nodes,
                                               size_t count, const samering_setting *settings,
                                               size_t setting_count, samering **out,
                                               samering_error *error);
SAMERING_API samering_status samering_replace_with(const samering *base, const samering_node *nodes,
                                                   size_t count, const samering_setting *settings,
                                                   size_t setting_count, samering **out,
                                                   samering_error *error);

/* Reads each of `lists` as the scheme's client reads its setting for servers. */
SAMERING_API samering_status samering_from_servers(const samering_text *lists, size_t count,
                                                   const samering_options *options,
                                                   const samering_setting *settings,
                                                   size_t setting_count, samering **out,
                                                   samering_error *error);

/* Takes one more reference, which is all that copying an immutable ring needs. */
SAMERING_API samering *samering_copy(const samering *ring);

/* Drops one reference, from any thread. NULL is allowed. */
SAMERING_API void samering_free(samering *ring);

/* ---- Following a fleet ---- */

/* Like samering_replace, but a node that stays keeps the mark that samering_mark_down gave it.
 * The same list again builds nothing. */
SAMERING_API samering_status samering_sync(const samering *base, const samering_node *nodes,
                                           size_t count, const samering_setting *settings,
                                           size_t setting_count, samering **out,
                                           samering_error *error);

/* Reads a loaded ring's file again, settings too, and keeps marks as samering_sync does. A file
 * with no node is refused. */
SAMERING_API samering_status samering_reload(const samering *base, samering **out,
                                             samering_error *error);

/* False if the call that made `after` from `before` found nothing to change. */
SAMERING_API bool samering_changed(const samering *before, const samering *after);

/* The ring before the last sync or reload that changed it, or NULL. It lives as long as `ring`. */
SAMERING_API const samering *samering_previous(const samering *ring);

/* Tells when a ring's file has changed. It has no thread, and serves one thread at a time. */
typedef struct samering_watcher samering_watcher;

/* Loads a ring, and makes a watcher that checks its file at most once in `every` seconds. */
SAMERING_API samering_status samering_watch(const char *path, double every,
                                            const samering_options *options,
                                            const samering_setting *settings, size_t setting_count,
                                            samering **out, samering_watcher **watcher,
                                            samering_error *error);
SAMERING_API void samering_watcher_free(samering_watcher *watcher);

/* Whether it is time for a check. This is cheap enough to ask before every look-up. */
SAMERING_API bool samering_watcher_due(const samering_watcher *watcher);

/* Gives the ring to use from now on: `ring` again, until two checks in a row find the same new
 * file. A bad file fails once, and the caller goes on with `ring`. */
SAMERING_API samering_status samering_watcher_check(samering_watcher *watcher, const samering *ring,
                                                    samering **out, samering_error *error);

/* ---- Looking up ----
 *
 * These allocate nothing, and fail only where the hash is the caller's function
 * or an OpenSSL digest. */

/* The key's owner, SAMERING_NONE or SAMERING_FAILED. */
SAMERING_API int32_t samering_get(const samering *ring, const char *key, size_t size,
                                  samering_error *error);

/* Writes `count` owners, each an index or SAMERING_NONE. */
SAMERING_API samering_status samering_get_many(const samering *ring, const samering_text *keys,
                                               size_t count, int32_t *owners,
                                               samering_error *error);

/* The same for keys that lie end to end, as in an Arrow column: key i runs from `data[offsets[i]]`
 * up to `data[offsets[i + 1]]`. There are `count` + 1 signed offsets, of 4 or 8 bytes each. */
SAMERING_API samering_status samering_get_packed(const samering *ring, const char *data,
                                                 const void *offsets, size_t offset_size,
                                                 size_t count, int32_t *owners,
                                                 samering_error *error);

/* Sorts the keys' indices by owner. Node i owns the keys `order[starts[i]]` up
 * to, but not including, `order[starts[i + 1]]`. `owners` and `order` have room
 * for `count`, `starts` for samering_size() + 1. Fails when no node is live. */
SAMERING_API samering_status samering_group(const samering *ring, const samering_text *keys,
                                            size_t count, int32_t *owners, size_t *order,
                                            size_t *starts, samering_error *error);

/* Writes up to `count` live nodes in the order in which they inherit the key,
 * and gives how many, or SAMERING_FAILED. With `distinct_zones` the first node
 * of each zone comes before all others. */
SAMERING_API int32_t samering_replicas(const samering *ring, samering_text key, size_t count,
                                       bool distinct_zones, int32_t *nodes, samering_error *error);

/* ---- Describing a ring ---- */

SAMERING_API size_t samering_size(const samering *ring);

/* The node's index or SAMERING_NONE, which `error` then explains. */
SAMERING_API int32_t samering_find(const samering *ring, samering_text name, samering_error *error);

/* The node as given, its texts NUL-terminated; NULL if there is no such index. */
SAMERING_API const samering_node *samering_node_at(const samering *ring, int32_t node);

/* The weight that the scheme counts, and its percentage of the total. */
SAMERING_API double samering_weight(const samering *ring, int32_t node);
SAMERING_API double samering_percent(const samering *ring, int32_t node);
SAMERING_API double samering_total_weight(const samering *ring);

SAMERING_API const char *samering_scheme(const samering *ring);

/* The value of a node's field, or for SAMERING_NONE of an option, as a samering_setting has it.
 * Writes as much as fits in `capacity`, with no NUL, and gives its length: 0 if it was not given.
 */
SAMERING_API size_t samering_setting_text(const samering *ring, int32_t node, const char *name,
                                          char *value, size_t capacity);

/* The ring's hashing kernel: "portable", "avx2", "avx512" or "neon". */
SAMERING_API const char *samering_kernel(const samering *ring);

/* About how many bytes the ring holds, tables that it shares with other rings included. */
SAMERING_API size_t samering_memory(const samering *ring);

/* One line of UTF-8, or NULL past the last. */
SAMERING_API const char *samering_warning(const samering *ring, size_t index);

#define SAMERING_FINGERPRINT_SIZE 17

/* Writes 16 hex digits and a NUL. Equal fingerprints mean equal owners. */
SAMERING_API samering_status samering_fingerprint(const samering *ring,
                                                  char fingerprint[SAMERING_FINGERPRINT_SIZE],
                                                  samering_error *error);

/* Sets `*size` to the length of the ring's file and writes as much of it as
 * fits in `capacity`, with no NUL. Call it with a capacity of 0 to measure. */
SAMERING_API samering_status samering_dump(const samering *ring, char *file, size_t capacity,
                                           size_t *size, samering_error *error);

/* ---- Positions ---- */

/* 32 or 64; 0 where the scheme has no positions. */
SAMERING_API unsigned samering_position_bits(const samering *ring);

SAMERING_API samering_status samering_position(const samering *ring, samering_text key,
                                               uint64_t *position, samering_error *error);

/* The position's owner, SAMERING_NONE or SAMERING_FAILED. */
SAMERING_API int32_t samering_owner(const samering *ring, uint64_t position, samering_error *error);

/* Like samering_get, and sets `*position` to that of the winning point. */
SAMERING_API int32_t samering_token(const samering *ring, samering_text key, uint64_t *position,
                                    samering_error *error);

/* Writes the owners of `count` evenly spaced positions. */
SAMERING_API samering_status samering_buckets(const samering *ring, size_t count, int32_t *owners,
                                              samering_error *error);

/* An arc from `first` to `last` inclusive, or a point, where the two are equal. */
typedef struct samering_span {
    uint64_t first;
    uint64_t last;
    int32_t node;
} samering_span;

/* A walk over a ring, which must outlive it. It owns nothing and its members are private. */
typedef struct samering_cursor {
    const samering *ring;
    uint64_t at;
    size_t left;
    int32_t node;
    bool reverse;
    bool arcs;
} samering_cursor;

/* Every point once, from the one that `position` falls to, in the direction of
 * the scheme's search or in `reverse`. */
SAMERING_API samering_status samering_tokens(const samering *ring, uint64_t position, bool reverse,
                                             samering_cursor *cursor, samering_error *error);

/* A node's points, or the arcs that it owns, ascending. */
SAMERING_API samering_status samering_points(const samering *ring, samering_text name,
                                             samering_cursor *cursor, samering_error *error);
SAMERING_API samering_status samering_ranges(const samering *ring, samering_text name,
                                             samering_cursor *cursor, samering_error *error);

/* False once the walk is over. */
SAMERING_API bool samering_next(samering_cursor *cursor, samering_span *span);

/* ---- Balance and movement ---- */

/* Writes each node's fraction of the keys. */
SAMERING_API samering_status samering_shares(const samering *ring, double *shares,
                                             samering_error *error);

/* `from` is a node of the old ring and `to` one of the new; either may be SAMERING_NONE. */
typedef struct samering_flow {
    int32_t from;
    int32_t to;
    double fraction;
} samering_flow;

typedef struct samering_difference {
    double moved; /* the fraction of keys whose owner has another name */
    bool exact;   /* or else from a fixed sample of keys */
    size_t count;
    const samering_flow *flows; /* largest first */
} samering_difference;

/* The caller owns `*out`, which does not need the rings. */
SAMERING_API samering_status samering_diff(const samering *old_ring, const samering *new_ring,
                                           samering_difference **out, samering_error *error);
SAMERING_API void samering_difference_free(samering_difference *difference);

typedef struct samering_move {
    size_t key; /* its index among the keys given */
    int32_t from;
    int32_t to;
} samering_move;

/* Writes the keys that move, in order, and sets `*moved` to how many. `moves`
 * has room for `count`. */
SAMERING_API samering_status samering_moves(const samering *old_ring, const samering *new_ring,
                                            const samering_text *keys, size_t count,
                                            samering_move *moves, size_t *moved,
                                            samering_error *error);

/* ---- Bounded loads ----
 *
 * A balancer counts the load in flight by node name. Unlike a ring it changes,
 * so it serves one thread at a time. */

typedef struct samering_balancer samering_balancer;

/* `factor` is at least 1. The balancer holds a reference to the last ring it saw. */
SAMERING_API samering_status samering_balancer_new(const samering *ring, double factor,
                                                   samering_balancer **out, samering_error *error);
SAMERING_API void samering_balancer_free(samering_balancer *balancer);

/* Counts one more load on the key's first replica that is below its bound, and
 * gives that node, SAMERING_NONE or SAMERING_FAILED. Pass the current ring:
 * counts carry over from the last one. */
SAMERING_API int32_t samering_acquire(samering_balancer *balancer, const samering *ring,
                                      samering_text key, samering_error *error);

/* Gives one load back, even if the node has since left the ring. */
SAMERING_API samering_status samering_release(samering_balancer *balancer, samering_text name,
                                              samering_error *error);

/* The load in flight on a node. */
SAMERING_API uint64_t samering_in_flight(const samering_balancer *balancer, samering_text name);

/* ---- The library ---- */

SAMERING_API const char *samering_version(void);

/* The schemes, and the kernels that this CPU runs, best first; NULL past the last.
 * SAMERING_KERNEL in the environment picks the kernel of new rings. */
SAMERING_API const char *samering_scheme_at(size_t index);
SAMERING_API const char *samering_kernel_at(size_t index);

#ifdef __cplusplus
}
#endif

#endif
