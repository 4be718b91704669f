/* What a module or the command may need to know of a ring or a scheme. */
#include "binding/binding.h"
#include "ring/options.h"
#include "ring/ring.h"

bool smr_calls_host(const samering *ring)
{
    return ring->settings.hasher.function != NULL;
}

int32_t smr_find_in_order(const samering *ring, samering_text name, int32_t *next)
{
    const samering_node *guess = samering_node_at(ring, *next);
    int32_t node = guess && smr_equal(guess->name, name) ? *next : samering_find(ring, name, NULL);
    if (node != SAMERING_NONE) {
        *next = node + 1;
    }
    return node;
}

bool smr_describe_scheme(size_t index, smr_scheme_facts *facts)
{
    static const char *const weights[] = {
        [SMR_NO_WEIGHTS] = "none",
        [SMR_WHOLE_WEIGHTS] = "whole",
        [SMR_FRACTIONAL_WEIGHTS] = "fractional",
    };
    const smr_scheme *scheme = smr_scheme_at(index);
    if (!scheme) {
        return false;
    }
    *facts = (smr_scheme_facts){
        .name = scheme->name,
        .matches = scheme->matches,
        .weights = weights[scheme->weights],
        .takes_any_digest = scheme->any_digest,
        .takes_function = scheme->function_hash != NULL,
        .takes_nodes_vnodes = scheme->vnodes_per_node,
    };
    for (size_t i = 0, taken = 0; i < SMR_OPTION_COUNT; i++) {
        if (smr_options[i].bit & (scheme->options | SAMERING_HASH_TAG)) {
            facts->options[taken++] = smr_options[i].name;
        }
    }
    for (size_t i = 0; (scheme->options & SAMERING_HASH) && scheme->hashes[i].name; i++) {
        facts->hashes[i] = scheme->hashes[i].name;
    }
    return true;
}
