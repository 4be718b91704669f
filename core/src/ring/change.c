/* A change edits a copy of the list of nodes and builds a ring from it. */
#include "ring/ring.h"

/* Has room for `extra` more; NULL when out of memory. */
static smr_node *copy_list(const samering *base, size_t extra)
{
    size_t count = samering_size(base);
    smr_node *list = smr_allocate(smr_allocator(base), count + extra, sizeof *list);
    return list ? memcpy(list, base->nodes, count * sizeof *list) : NULL;
}

static bool same_node(const smr_node *a, const smr_node *b)
{
    const unsigned lasting = SMR_LISTED_DOWN | SMR_MARKED_DOWN | SMR_SWAPPED;
    smr_node other = *b;
    other.plain.down = a->plain.down; /* the flags speak for it */
    return smr_equal(a->plain.name, b->plain.name) && !((a->flags ^ b->flags) & lasting) &&
           !((a->given ^ b->given) & ~(unsigned)SAMERING_DOWN) &&
           smr_same_fields(smr_node_fields, a, &other);
}

static bool has_just(const samering *ring, const smr_node *list, size_t count)
{
    const smr_scheme *scheme = ring->settings.scheme;
    size_t same = 0;
    for (size_t i = 0; i < count; i++) {
        if (scheme->zero == SMR_ZERO_REMOVES && smr_weight_of(scheme, &list[i]) == 0) {
            continue;
        }
        if (same == samering_size(ring) || !same_node(&ring->nodes[same++], &list[i])) {
            return false;
        }
    }
    return same == samering_size(ring);
}

/* Frees the list. If that is as the base has it, this builds nothing. */
static samering_status finish(const samering *base, smr_node *list, size_t count,
                              const smr_draft *draft, samering **out, samering_error *error)
{
    samering_status status = SAMERING_OK;
    if (!(draft && draft->warnings.count) && has_just(base, list, count)) {
        *out = samering_copy(base);
    } else {
        status = smr_build(&base->settings, list, count, draft, base, out, error);
    }
    smr_release(smr_allocator(base), list);
    if (status != SAMERING_OK && error) {
        error->node = SAMERING_NONE; /* an index in the list means nothing to the caller */
    }
    return status;
}

/* node-hashring rebuilds from the names at each add and remove, which undoes its swaps. */
static void forget_swaps(smr_node *list, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (list[i].flags & SMR_SWAPPED) {
            list[i].flags &= ~(unsigned)SMR_SWAPPED;
            list[i].given &= ~(unsigned)SAMERING_LABEL;
            list[i].plain.label = (samering_text){0};
        }
    }
}

/* A node that was copied from a ring is whole, so it also takes away the fields that it lacks. */
static void update(smr_node *node, const smr_node *change)
{
    unsigned which = change->flags & SMR_COPIED ? ~0U : change->given;
    smr_copy_fields(smr_node_fields, which, change, node);
    node->given = (node->given & ~which) | change->given;
    if (which & SAMERING_DOWN) {
        unsigned mark = change->plain.down ? node->flags & SMR_MARKED_DOWN : 0;
        node->flags = (node->flags & ~(unsigned)(SMR_LISTED_DOWN | SMR_MARKED_DOWN)) | mark;
    }
    node->flags |= change->flags & ~(unsigned)SMR_UNORDERED;
}

samering_status smr_add(const samering *base, smr_draft *draft, samering **out,
                        samering_error *error)
{
    SMR_TRY(smr_check_draft(draft, &base->settings, error));
    smr_node *list = copy_list(base, draft->count);
    if (!list) {
        return smr_no_memory(error);
    }
    size_t count = samering_size(base);
    forget_swaps(list, draft->count ? count : 0);
    for (size_t i = 0; i < draft->count; i++) {
        int32_t present = samering_find(base, draft->nodes[i].plain.name, NULL);
        if (present == SAMERING_NONE) {
            list[count++] = draft->nodes[i];
        } else {
            update(&list[present], &draft->nodes[i]);
        }
    }
    return finish(base, list, count, draft, out, error);
}

samering_status samering_remove(const samering *base, const samering_text *names, size_t count,
                                samering **out, samering_error *error)
{
    smr_node *list = copy_list(base, 0);
    if (!list) {
        return smr_no_memory(error);
    }
    for (size_t i = 0; i < count; i++) {
        int32_t present = samering_find(base, names[i], NULL);
        if (present != SAMERING_NONE) {
            list[present].plain.name.size = 0;
        }
    }
    size_t left = 0;
    for (size_t i = 0; i < samering_size(base); i++) {
        if (list[i].plain.name.size) {
            list[left++] = list[i];
        }
    }
    forget_swaps(list, left < samering_size(base) ? left : 0);
    return finish(base, list, left, NULL, out, error);
}

samering_status smr_replace(const samering *base, smr_draft *draft, samering **out,
                            samering_error *error)
{
    SMR_TRY(smr_check_draft(draft, &base->settings, error));
    return smr_build(&base->settings, draft->nodes, draft->count, draft, base, out, error);
}

samering_status samering_clear(const samering *base, samering **out, samering_error *error)
{
    return smr_build(&base->settings, NULL, 0, NULL, base, out, error);
}

/* Where that cannot be told, they are taken to differ. */
static bool place_alike(const samering *a, const samering *b)
{
    char prints[2][SAMERING_FINGERPRINT_SIZE];
    return samering_fingerprint(a, prints[0], NULL) == SAMERING_OK &&
           samering_fingerprint(b, prints[1], NULL) == SAMERING_OK &&
           strcmp(prints[0], prints[1]) == 0;
}

samering_status smr_sync(const samering *base, const smr_settings *settings, smr_draft *draft,
                         samering **out, samering_error *error)
{
    SMR_TRY(smr_check_draft(draft, settings, error));
    for (smr_node *node = draft->nodes; draft->count && node < draft->nodes + draft->count;
         node++) {
        int32_t stays = samering_find(base, node->plain.name, NULL);
        node->flags &= ~(unsigned)SMR_MARKED_DOWN; /* from a try on an older base */
        node->flags |= stays == SAMERING_NONE ? 0 : base->nodes[stays].flags & SMR_MARKED_DOWN;
    }
    if (smr_same_settings(settings, &base->settings) &&
        has_just(base, draft->nodes, draft->count)) {
        *out = samering_copy(base);
        return SAMERING_OK;
    }
    samering *previous = smr_twin(base);
    if (!previous) {
        return smr_no_memory(error);
    }
    samering_free(previous->previous);
    previous->previous = NULL;
    samering_status status =
        smr_build(settings, draft->nodes, draft->count, draft, base, out, error);
    /* Discovery may only have shuffled the list, which must not end a read-through. */
    if (status == SAMERING_OK && !(base->previous && place_alike(base, *out))) {
        samering *older = (*out)->previous;
        (*out)->previous = previous;
        previous = older;
    }
    samering_free(previous);
    return status;
}

static bool keeps_text(const samering *ring, const smr_node *renamed, samering_text text)
{
    char room[SMR_LONGEST_TEXT];
    size_t size = renamed->plain.label.size;
    return size > 0 && size <= SAMERING_MAX_NAME &&
           smr_equal(smr_hashed_text(&ring->settings.options, &renamed->plain, room), text);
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
    samering_text text = base->layout.members[index].text;
    smr_node renamed = base->nodes[index];
    renamed.plain.name = new_name;
    if (renamed.plain.label.size == 0) {
        renamed.flags |= base->settings.scheme->forgets_swaps ? SMR_SWAPPED : 0;
        renamed.given |= SAMERING_LABEL;
        renamed.plain.label = text;
        /* Some schemes rework a label too, and then only the old name gives the old text. */
        if (!keeps_text(base, &renamed, text)) {
            renamed.plain.label = old_name;
        }
    }
    if (!keeps_text(base, &renamed, text)) {
        return smr_invalid(error,
                           "cannot swap %s: it hashes an empty text, which no label can hold",
                           smr_quote(old_name).text);
    }
    smr_node *list = copy_list(base, 0);
    if (!list) {
        return smr_no_memory(error);
    }
    list[index] = renamed;
    return finish(base, list, samering_size(base), NULL, out, error);
}

samering_status samering_mark(const samering *base, const samering_text *names, size_t count,
                              bool down, samering **out, samering_error *error)
{
    smr_node *list = copy_list(base, 0);
    if (!list) {
        return smr_no_memory(error);
    }
    /* A watched file stays in force, or processes that share it would differ by their history. */
    unsigned cleared = SMR_MARKED_DOWN | (base->watched ? 0 : SMR_LISTED_DOWN);
    for (size_t i = 0; i < count; i++) {
        int32_t index = samering_find(base, names[i], error);
        if (index == SAMERING_NONE) {
            smr_release(smr_allocator(base), list);
            return SAMERING_INVALID;
        }
        list[index].flags =
            down ? list[index].flags | SMR_MARKED_DOWN : list[index].flags & ~cleared;
    }
    return finish(base, list, samering_size(base), NULL, out, error);
}

samering_status samering_mark_down(const samering *base, samering_text name, samering **out,
                                   samering_error *error)
{
    return samering_mark(base, &name, 1, true, out, error);
}

samering_status samering_mark_up(const samering *base, samering_text name, samering **out,
                                 samering_error *error)
{
    return samering_mark(base, &name, 1, false, out, error);
}
