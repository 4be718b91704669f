/* Prints what every build on every CPU must agree on, for the scripts to compare: the
 * fingerprint and owners of each golden case, each hash, and seeded random rings. */
#include <inttypes.h>
#include <stdio.h>

#include "support/fleet.h"
#include "support/vectors.h"

enum { KEYS = 300 };
static samering_text keys[KEYS];

static void print_ring(const char *scheme_name, const char *title, const samering *ring)
{
    const int32_t *owners = get_many(ring, keys, KEYS);
    uint64_t sum = 0;
    for (size_t i = 0; i < KEYS; i++) {
        sum = sum * 31 + (uint64_t)owners[i];
    }
    printf("%s %s %s %016" PRIx64 "\n", scheme_name, title, fingerprint_of(ring), sum);
}

static void print_case(const char *scheme_name, json_t *vector)
{
    print_ring(scheme_name, json_string_value(json_object_get(vector, "name")),
               build_case(scheme_name, vector));
}

/* Uneven weights, whose products round differently if multiply and add are fused. */
static void print_weighted(dice *chance, const scheme *rule)
{
    size_t count = 1 + roll(chance, 12);
    samering_node *nodes = plain_nodes(count);
    for (size_t i = 0; i < count; i++) {
        nodes[i].weight = 1 + roll(chance, 30);
        nodes[i].weight /= rule->traits & FRACTIONS ? 7 : 1;
    }
    samering_options options = options_for(rule);
    const samering *ring = build(nodes, count, &options);
    print_ring(rule->name, format("share=%.17g", shares_of(ring)[0]).data, ring);
    printf("%s", dump_of(ring).data);
}

int main(void)
{
    dice chance = {0};
    for (size_t i = 0; i < KEYS; i++) {
        keys[i] = random_bytes(&chance, i);
    }
    for_each_case(print_case);
    size_t count = 0;
    const samering_options *options = every_hash(&count);
    for (size_t i = 0; i < count; i++) {
        print_ring(options[i].scheme.data, options[i].hash.size ? options[i].hash.data : "default",
                   build(plain_nodes(20), 20, &options[i]));
    }
    EACH_SCHEME(rule) {
        for (int round = 0; round < 4; round++) {
            fleet model = random_fleet(&chance, rule, WITH_MARKS | WITH_HOSTILE);
            print_ring(rule->name, "random", build_fleet(&model));
            if (rule->zero != NO_WEIGHTS) {
                print_weighted(&chance, rule);
            }
        }
    }
    drop_all();
    return 0;
}
