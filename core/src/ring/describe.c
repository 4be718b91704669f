/* Plain facts about a ring. */
#include "ring/ring.h"

const char *samering_version(void)
{
    return SAMERING_VERSION;
}

size_t samering_size(const samering *ring)
{
    return ring->count;
}

int32_t samering_find(const samering *ring, samering_text name, samering_error *error)
{
    int32_t node = smr_lookup_find(&ring->by_name, name);
    if (node == SAMERING_NONE && error) {
        smr_report(error, SAMERING_INVALID, smr_about_option(0),
                   "unknown node %s; give the name of one that is in the ring",
                   smr_quote(name).text);
    }
    return node;
}

samering_status smr_require(const samering *ring, samering_text name, int32_t *node,
                            samering_error *error)
{
    *node = samering_find(ring, name, error);
    return *node == SAMERING_NONE ? SAMERING_INVALID : SAMERING_OK;
}

static bool holds(const samering *ring, int32_t node)
{
    return node >= 0 && (size_t)node < ring->count;
}

const samering_node *samering_node_at(const samering *ring, int32_t node)
{
    return holds(ring, node) ? &ring->nodes[node].given : NULL;
}

double samering_weight(const samering *ring, int32_t node)
{
    return holds(ring, node) ? ring->nodes[node].weight : 0;
}

double samering_percent(const samering *ring, int32_t node)
{
    return ring->total_weight > 0 ? 100 * samering_weight(ring, node) / ring->total_weight : 0;
}

double samering_total_weight(const samering *ring)
{
    return ring->total_weight;
}

const char *samering_scheme(const samering *ring)
{
    return ring->settings.scheme->name;
}

const char *samering_kernel(const samering *ring)
{
    return ring->settings.hasher.kernel->name;
}

size_t samering_memory(const samering *ring)
{
    size_t bytes = sizeof *ring + ring->count * (sizeof(smr_node) + sizeof(smr_node *)) +
                   ring->string_bytes + 2 * (ring->by_name.mask + 1) * sizeof *ring->by_name.slots;
    for (size_t i = 0; i < ring->warning_count; i++) {
        bytes += sizeof ring->warnings[i] + ring->warnings[i].size;
    }
    return bytes + (ring->table ? ring->table->bytes : 0);
}
