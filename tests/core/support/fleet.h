/* Random nodes, options and changes, with a model of the node list that should result. */
#ifndef TESTS_FLEET_H
#define TESTS_FLEET_H

#include "rings.h"

/* Rolls from a seed, or from a fuzzer's bytes while they last. */
typedef struct dice {
    uint64_t seed;
    const uint8_t *bytes;
    size_t left;
} dice;

uint64_t roll_bits(dice *chance);
uint32_t roll(dice *chance, size_t sides);
bool one_in(dice *chance, size_t sides);
samering_text random_bytes(dice *chance, size_t size);

enum { FLEET_ROOM = 16 };

enum {
    WITH_MARKS = 1 << 0,
    WITH_TIES = 1 << 1,   /* a coarse hash function, where the scheme takes one */
    WITH_HOSTILE = 1 << 2 /* names that a ring file must quote */
};

typedef struct fleet {
    const scheme *rule;
    unsigned flavour;
    samering_options options;
    size_t count;
    samering_node nodes[FLEET_ROOM];
    bool swapped[FLEET_ROOM];
} fleet;

fleet random_fleet(dice *chance, const scheme *rule, unsigned flavour);
samering *build_fleet(const fleet *model);

/* A name, and a node, that would clash with none of the fleet's. */
samering_text unused_name(dice *chance, const fleet *model);
samering_node random_node(dice *chance, const fleet *model);

/* Makes one change to the model and gives the ring with the same change. */
samering *random_change(dice *chance, fleet *model, const samering *ring);

/* A hash function with 61 values. `context` is the scheme. */
samering_status coarse_hash(void *context, samering_text input, samering_hash *result,
                            samering_error *error);

/* Calls `property` on `rounds` seeded fleets of every scheme. */
void for_random_fleets(unsigned rounds, unsigned flavour,
                       void (*property)(dice *chance, fleet *model));

#endif
