/* Giving a change its arguments. */
#include <stdlib.h>

#include "host/pending.h"

samering_status smr_change_option(smr_change *change, samering_text name, smr_value value,
                                  samering_error *error)
{
    const smr_field *field;
    SMR_TRY(smr_find_field(smr_option_fields, name, false, smr_about_option(0), &field, error));
    return smr_store_option(&change->options, field, value, error);
}

samering_status smr_change_text(smr_change *change, smr_value text, samering_error *error)
{
    smr_arena *arena = &change->draft.texts;
    const char *what = change->action == SMR_FROM_SERVERS ? "a list of servers"
                       : change->action <= SMR_WATCH      ? "a ring file or its path"
                                                          : "name";
    if (change->action == SMR_FROM_SERVERS && text.kind != SMR_TEXT) {
        return smr_fail(error, SAMERING_WRONG_TYPE, "%s must be text, got %s; %s", what,
                        smr_type_of(text),
                        text.kind == SMR_NIL
                            ? "is the setting or environment variable unset?"
                            : "write \"host:port\", or give names and weights to the constructor");
    }
    SMR_TRY(smr_expect(SMR_TEXT, what, text, smr_about_option(0), error));
    if (change->action == SMR_LOADS) {
        SMR_TRY(smr_check_file_size(text.text.size, error));
    }
    samering_text *texts = NULL;
    if (smr_keep(arena, &text.text)) {
        texts = smr_grow(&arena->allocator, change->texts, change->text_count, sizeof *texts);
    }
    if (!texts) {
        return smr_no_memory(error);
    }
    change->texts = texts;
    texts[change->text_count++] = text.text;
    return SAMERING_OK;
}

samering_status smr_change_node(smr_change *change, smr_value name, samering_error *error)
{
    smr_subject subject = smr_about_node(change->draft.count, (samering_text){0});
    if (name.kind == SMR_NIL) {
        return smr_invalid_on(error, subject, "a record needs a name");
    }
    SMR_TRY(smr_expect(SMR_TEXT, "name", name, subject, error));
    return smr_draft_node(&change->draft, (smr_node){.plain.name = name.text}, error);
}

static samering_status check_same_name(smr_value value, smr_subject subject, samering_error *error)
{
    if (value.kind == SMR_NIL) {
        return SAMERING_OK;
    }
    SMR_TRY(smr_expect(SMR_TEXT, "name", value, subject, error));
    if (!smr_equal(value.text, subject.name)) {
        return smr_invalid_on(error, subject, "its record has another name, %s; leave that out",
                              smr_quote(value.text).text);
    }
    return SAMERING_OK;
}

samering_status smr_change_field(smr_change *change, samering_text name, smr_value value,
                                 samering_error *error)
{
    size_t index = change->draft.count - 1;
    smr_node *node = &change->draft.nodes[index];
    smr_subject subject = smr_about_node(index, node->plain.name);
    if (smr_is(name, "name")) {
        return check_same_name(value, subject, error);
    }
    /* Only a ring's own record has these two: see smr_record_at. */
    if (smr_is(name, "percent") || smr_is(name, "weight_given")) {
        node->flags |= SMR_COPIED | SMR_RECORD | (smr_is(name, "percent") ? 0 : SMR_WEIGHT_MEANT);
        return SAMERING_OK;
    }
    if (smr_is(name, "weight") && value.kind == SMR_TEXT && smr_is(subject.name, "name")) {
        return smr_fail_on(error, SAMERING_WRONG_TYPE, subject,
                           "weight must be a number, got text; a map is never a record, so put a "
                           "record in a list");
    }
    const smr_field *field;
    SMR_TRY(smr_find_field(smr_node_fields, name, false, subject, &field, error));
    return smr_draft_field(&change->draft, index, field, value, error);
}

samering_status smr_change_raw_label(smr_change *change, samering_text label, samering_error *error)
{
    change->draft.nodes[change->draft.count - 1].flags |= SMR_RAW_LABEL;
    return smr_change_field(change, smr_text("label"), smr_text_value(label), error);
}

samering_status smr_change_ring(smr_change *change, const samering *ring, samering_error *error)
{
    bool any_weight = false;
    for (size_t i = 0; i < samering_size(ring); i++) {
        any_weight |= (ring->nodes[i].given & SAMERING_WEIGHT) != 0;
    }
    change->copied_options = ring->settings.options;
    for (size_t i = 0; i < samering_size(ring); i++) {
        smr_node node = ring->nodes[i];
        node.copied_weight = any_weight ? samering_weight(ring, (int32_t)i) : 0;
        /* Another ring's mark is only part of the list here, so the next list may lift it. */
        node.flags = (node.flags & ~(unsigned)SMR_MARKED_DOWN) | SMR_COPIED;
        SMR_TRY(smr_draft_node(&change->draft, node, error));
    }
    return SAMERING_OK;
}

static int by_name(const void *a, const void *b)
{
    return smr_compare(((const smr_node *)a)->plain.name, ((const smr_node *)b)->plain.name);
}

void smr_change_unordered(smr_change *change)
{
    smr_draft *draft = &change->draft;
    if (draft->count < 2) {
        return;
    }
    qsort(draft->nodes, draft->count, sizeof *draft->nodes, by_name);
    for (size_t i = 0; i < draft->count; i++) {
        draft->nodes[i].flags |= SMR_UNORDERED;
    }
}
