/* What the manual says of each scheme, kept apart from the core's own table. */
#ifndef TESTS_SCHEMES_H
#define TESTS_SCHEMES_H

#include "check.h"

typedef enum search { AT_OR_AFTER, AFTER, AT_OR_BEFORE, PROBES, SCORES, SLOTS } search;
typedef enum tie { FIRST_WINS, LAST_WINS, LAST_STAYS, SHORTER_WINS } tie;
typedef enum zero { NO_WEIGHTS, ZERO_REFUSED, ZERO_IDLES, ZERO_IS_ONE, ZERO_REMOVES } zero;

enum {
    FRACTIONS = 1 << 0,
    NODE_VNODES = 1 << 1,
    DIGEST_FUNCTION = 1 << 2,
    INTEGER_FUNCTION = 1 << 3,
    WIDE = 1 << 4,    /* 64-bit positions */
    BUCKETED = 1 << 5 /* keys fall on 1024 positions only */
};

typedef struct scheme {
    const char *name;
    search search;
    tie tie;
    zero zero;
    unsigned traits;
    unsigned options;        /* besides `hash_tag` */
    const char *clashing[2]; /* two names that share a point, or a score */
} scheme;

enum { SCHEME_COUNT = 21 };
extern const scheme schemes[SCHEME_COUNT];

const scheme *scheme_named(const char *name);
bool is_named(const scheme *rule, const char *name);

/* Whether a key goes to the point that its position falls to. */
bool is_ring(const scheme *rule);

/* The scheme's defaults, but for a table small enough to build thousands of times. */
samering_options options_for(const scheme *rule);

/* Each scheme once, then once more for each further hash that it has by name. */
const samering_options *every_hash(size_t *count);

#define EACH_SCHEME(rule)                \
    for (const scheme *(rule) = schemes; \
         (rule) < schemes + SCHEME_COUNT && (note("%s", (rule)->name), true); (rule)++)

#endif
