/* The library's calls for where they must succeed. Whatever they give is held by the test. */
#ifndef TESTS_RINGS_H
#define TESTS_RINGS_H

#include "check.h"
#include "schemes.h"

/* NODES({...}, {...}) stands for an array and its length. */
#define NODES(...) (samering_node[]){__VA_ARGS__}, COUNT(((samering_node[]){__VA_ARGS__}))
#define OPTIONS(...) (&(samering_options){__VA_ARGS__})

samering *hold_ring(samering *ring);

/* Nodes "cache-0:11211" and on, with nothing else given. */
samering_node *plain_nodes(size_t count);

samering *build(const samering_node *nodes, size_t count, const samering_options *options);
samering *plain_ring(const scheme *rule, size_t count);
samering *parse(samering_text file);
samering *added(const samering *ring, const samering_node *nodes, size_t count);
samering *removed(const samering *ring, samering_text name);
samering *swapped(const samering *ring, samering_text old_name, samering_text new_name);
samering *marked_down(const samering *ring, samering_text name);
samering *marked_up(const samering *ring, samering_text name);

/* Makes later rings use the CPU's kernel of that index. Past the last it gives NULL, and the
 * choice goes back to the library. */
const char *use_kernel(size_t index);

/* Distinct keys of mixed lengths, always the same, that outlive drop_all(). */
enum { SAMPLE_SIZE = 20000 };
const samering_text *sample_keys(void);

int32_t size_of(const samering *ring);
int32_t get(const samering *ring, samering_text key);
int32_t *get_many(const samering *ring, const samering_text *keys, size_t count);
int32_t owner_of(const samering *ring, uint64_t position);
uint64_t position_of(const samering *ring, samering_text key);
uint64_t last_position(const samering *ring);
double *shares_of(const samering *ring);
samering_text dump_of(const samering *ring);
const char *fingerprint_of(const samering *ring);
size_t warning_count(const samering *ring);

/* Empty for SAMERING_NONE. */
samering_text name_of(const samering *ring, int32_t node);

typedef struct node_list {
    int32_t *at;
    size_t count;
} node_list;

node_list replicas_of(const samering *ring, samering_text key, size_t count, bool distinct_zones);

typedef struct span_list {
    samering_span *at;
    size_t count;
} span_list;

span_list tokens_of(const samering *ring, uint64_t position, bool reverse);
span_list points_of(const samering *ring, int32_t node);
span_list ranges_of(const samering *ring, int32_t node);

/* The same nodes in the same order, and the same answer to every question. */
void check_same_ring(const samering *got, const samering *wanted);

#endif
