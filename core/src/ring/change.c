/* A change edits a draft of the node list and builds a ring from it. */
#include "ring/ring.h"

/* The nodes of `base`, with room for `extra` more; NULL when out of memory. */
static samering_node *start_draft(const samering *base, size_t extra)
{
    samering_node *draft = smr_allocate(smr_allocator(base), base->count + extra, sizeof *draft);
    for (size_t i = 0; draft && i < base->count; i++) {
        draft[i] = base->nodes[i].given;
    }
    return draft;
}

static samering_status finish_draft(const samering *base, samering_node *draft, size_t count,
                                    samering **out, samering_error *error)
{
    samering_status status = smr_build(&base->settings, draft, count, base, out, error);
    smr_release(smr_allocator(base), draft);
    if (status != SAMERING_OK && error) {
        error->node = SAMERING_NONE; /* an index in the draft means nothing to the caller */
    }
    return status;
}

static samering_status unchanged(const samering *base, samering **out)
{
    *out = samering_copy(base);
    return SAMERING_OK;
}

/* node-hashring rebuilds from the names at each add and remove, which undoes its swaps. */
static void forget_swaps(samering_node *draft, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (draft[i].given & SMR_SWAPPED) {
            draft[i].given &= ~(unsigned)(SMR_SWAPPED | SAMERING_LABEL);
            draft[i].label = (samering_text){0};
        }
    }
}

static void update(samering_node *node, const samering_node *change)
{
    node->weight = change->given & SAMERING_WEIGHT ? change->weight : node->weight;
    node->vnodes = change->given & SAMERING_VNODES ? change->vnodes : node->vnodes;
    node->label = change->given & SAMERING_LABEL ? change->label : node->label;
    node->zone = change->given & SAMERING_ZONE ? change->zone : node->zone;
    node->down = change->given & SAMERING_DOWN ? change->down : node->down;
    node->given |= change->given & ~(unsigned)SMR_UNORDERED;
}

samering_status samering_add(const samering *base, const samering_node *nodes, size_t count,
                             samering **out, samering_error *error)
{
    if (count == 0) {
        return unchanged(base, out);
    }
    SMR_TRY(smr_check_nodes(&base->settings, nodes, count, error));
    samering_node *draft = start_draft(base, count);
    if (!draft) {
        return smr_no_memory(error);
    }
    forget_swaps(draft, base->count);
    size_t size = base->count;
    for (size_t i = 0; i < count; i++) {
        samering_node node = smr_given_node(&nodes[i]);
        int32_t present = samering_find(base, node.name, NULL);
        if (present == SAMERING_NONE) {
            draft[size++] = node;
        } else {
            update(&draft[present], &node);
        }
    }
    return finish_draft(base, draft, size, out, error);
}

samering_status samering_remove(const samering *base, const samering_text *names, size_t count,
                                samering **out, samering_error *error)
{
    samering_node *draft = start_draft(base, 0);
    if (!draft) {
        return smr_no_memory(error);
    }
    for (size_t i = 0; i < count; i++) {
        int32_t present = samering_find(base, names[i], NULL);
        if (present != SAMERING_NONE) {
            draft[present].name.size = 0;
        }
    }
    size_t size = 0;
    for (size_t i = 0; i < base->count; i++) {
        if (draft[i].name.size) {
            draft[size++] = draft[i];
        }
    }
    if (size == base->count) {
        smr_release(smr_allocator(base), draft);
        return unchanged(base, out);
    }
    forget_swaps(draft, size);
    return finish_draft(base, draft, size, out, error);
}

samering_status samering_replace(const samering *base, const samering_node *nodes, size_t count,
                                 samering **out, samering_error *error)
{
    SMR_TRY(smr_check_nodes(&base->settings, nodes, count, error));
    return smr_build(&base->settings, nodes, count, base, out, error);
}

samering_status samering_clear(const samering *base, samering **out, samering_error *error)
{
    return samering_replace(base, NULL, 0, out, error);
}

static samering_status with_node(const samering *base, int32_t index, const samering_node *node,
                                 samering **out, samering_error *error)
{
    samering_node *draft = start_draft(base, 0);
    if (!draft) {
        return smr_no_memory(error);
    }
    draft[index] = *node;
    return finish_draft(base, draft, base->count, out, error);
}

static bool keeps_text(const samering *ring, const samering_node *renamed, const smr_node *old)
{
    char text[SAMERING_MAX_NAME + 1];
    return renamed->label.size > 0 && renamed->label.size <= SAMERING_MAX_NAME &&
           smr_equal(smr_hashed_text(ring, renamed, text), old->text);
}

samering_status samering_swap(const samering *base, samering_text old_name, samering_text new_name,
                              samering **out, samering_error *error)
{
    int32_t index;
    SMR_TRY(smr_require(base, old_name, &index, error));
    SMR_TRY(smr_check_text("the new name", new_name, smr_about_option(0), error));
    if (samering_find(base, new_name, NULL) != SAMERING_NONE) {
        return smr_invalid(error,
                           "cannot swap %s for %s, which is already in the ring; remove it first",
                           smr_quote(old_name).text, smr_quote(new_name).text);
    }
    const smr_node *old = &base->nodes[index];
    samering_node renamed = old->given;
    renamed.name = new_name;
    if (renamed.label.size == 0) {
        renamed.given |= base->settings.scheme->forgets_swaps ? SMR_SWAPPED : 0;
        renamed.label = old->text;
        /* Some schemes rework a label too, and then only the old name gives the old text. */
        if (!keeps_text(base, &renamed, old)) {
            renamed.label = old->given.name;
        }
    }
    if (!keeps_text(base, &renamed, old)) {
        return smr_invalid(error,
                           "cannot swap %s: it hashes an empty text, which no label can hold",
                           smr_quote(old_name).text);
    }
    return with_node(base, index, &renamed, out, error);
}

static samering_status mark(const samering *base, samering_text name, bool down, samering **out,
                            samering_error *error)
{
    int32_t index;
    SMR_TRY(smr_require(base, name, &index, error));
    samering_node node = base->nodes[index].given;
    if (node.down == down) {
        return unchanged(base, out);
    }
    node.down = down;
    return with_node(base, index, &node, out, error);
}

samering_status samering_mark_down(const samering *base, samering_text name, samering **out,
                                   samering_error *error)
{
    return mark(base, name, true, out, error);
}

samering_status samering_mark_up(const samering *base, samering_text name, samering **out,
                                 samering_error *error)
{
    return mark(base, name, false, out, error);
}
