/* How many hashes each original gives a node. Every cast and the order of every
 * operation is the original's: one rounding more or less moves keys. */
#include <float.h>

#include "ring/ring.h"

#if defined(__FAST_MATH__) || FLT_EVAL_METHOD == 2
#error "samering needs IEEE arithmetic: no -ffast-math, and -msse2 -mfpmath=sse on 32-bit x86"
#endif

static float single_share(const samering *ring, const smr_node *node)
{
    return (float)((float)node->weight / (float)ring->whole_weight);
}

/* factor * n * w div W, bit by bit, since the product may not fit in 64 bits. */
static double whole_share(uint32_t factor, const samering *ring, const smr_node *node)
{
    uint64_t multiplier = (uint64_t)factor * ring->count;
    uint64_t quotient = 0;
    uint64_t remainder = 0;
    for (unsigned bit = smr_log2(multiplier) + 1; bit-- > 0;) {
        remainder = 2 * remainder + (multiplier >> bit & 1) * (uint64_t)node->weight;
        for (quotient *= 2; remainder >= ring->whole_weight; quotient++) {
            remainder -= ring->whole_weight;
        }
    }
    return (double)quotient;
}

static uint32_t vnodes_of(const samering *ring, const smr_node *node)
{
    return node->given.vnodes ? node->given.vnodes : ring->settings.options.vnodes;
}

smr_allotment smr_vnodes_by_weight(const samering *ring, const smr_node *node)
{
    return (smr_allotment){node->weight * vnodes_of(ring, node), 1};
}

smr_allotment smr_ketama_count(const samering *ring, const smr_node *node)
{
    return (smr_allotment){(float)(single_share(ring, node) * 40.0 * (double)ring->count), 4};
}

smr_allotment smr_hash_ring_count(const samering *ring, const smr_node *node)
{
    return (smr_allotment){40.0 * (double)ring->count * node->weight / ring->total_weight, 3};
}

smr_allotment smr_node_hashring_count(const samering *ring, const smr_node *node)
{
    const samering_options *options = &ring->settings.options;
    uint32_t vnodes = vnodes_of(ring, node);
    double shared = node->weight / ring->total_weight * vnodes * (double)ring->count;
    return (smr_allotment){vnodes == options->vnodes ? shared : vnodes, options->points_per_hash};
}

smr_allotment smr_libmemcached_count(const samering *ring, const smr_node *node)
{
    float points = (float)(single_share(ring, node) * 160);
    return (smr_allotment){(float)((float)(points / 4) * (float)ring->count), 4};
}

smr_allotment smr_libmemcached_unweighted_count(const samering *ring, const smr_node *node)
{
    bool any_above_one = ring->whole_weight > ring->count;
    return any_above_one ? smr_libmemcached_count(ring, node) : (smr_allotment){100, 1};
}

smr_allotment smr_spymemcached_count(const samering *ring, const smr_node *node)
{
    return ring->any_weight_given ? smr_libmemcached_count(ring, node) : (smr_allotment){40, 4};
}

smr_allotment smr_dalli_count(const samering *ring, const smr_node *node)
{
    return (smr_allotment){whole_share(160, ring, node), 1};
}

smr_allotment smr_uhashring_ketama_count(const samering *ring, const smr_node *node)
{
    return (smr_allotment){whole_share(vnodes_of(ring, node), ring, node), 4};
}
