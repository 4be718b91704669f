/* The nodes that a call was given. A draft copies their texts, so nothing need be kept alive. */
#ifndef SMR_DRAFT_H
#define SMR_DRAFT_H

#include "ring/settings.h"

typedef struct smr_draft {
    smr_node *nodes;
    size_t count;
    smr_arena texts;
    smr_warnings warnings; /* about the input; the ring that is built takes them over */
} smr_draft;

void smr_start_draft(smr_draft *draft, const samering_allocator *allocator);
void smr_free_draft(smr_draft *draft);

/* A module calls this too, to refuse a collection that is too long before it is read. */
samering_status smr_check_node_count(size_t count, samering_error *error);
samering_status smr_check_text(const char *field, samering_text text, smr_subject subject,
                               samering_error *error);

/* Adds a copy of the node, texts and all. */
samering_status smr_draft_node(smr_draft *draft, smr_node node, samering_error *error);

samering_status smr_draft_field(smr_draft *draft, size_t index, const smr_field *field,
                                smr_value value, samering_error *error);

samering_status smr_check_each_node(smr_draft *draft, const smr_scheme *scheme,
                                    samering_error *error);

/* Checks the nodes against a scheme, each alone and for a name that stands twice. */
samering_status smr_check_draft(smr_draft *draft, const smr_settings *settings,
                                samering_error *error);

/* The weight that the scheme counts. */
double smr_weight_of(const smr_scheme *scheme, const smr_node *node);

#endif
