#include "ring/draft.h"

#include <math.h>

#include "base/number.h"
#include "base/utf8.h"

enum { EVERY_NODE = SAMERING_WEIGHT | SAMERING_LABEL | SAMERING_ZONE | SAMERING_DOWN };

void smr_start_draft(smr_draft *draft, const samering_allocator *allocator)
{
    *draft = (smr_draft){.texts.allocator = *allocator, .warnings.texts.allocator = *allocator};
}

void smr_free_draft(smr_draft *draft)
{
    smr_release(&draft->texts.allocator, draft->nodes);
    smr_free_arena(&draft->texts);
    smr_free_warnings(&draft->warnings);
}

samering_status smr_check_node_count(size_t count, samering_error *error)
{
    if (count > SAMERING_MAX_NODES) {
        return smr_invalid(error, "a ring holds at most %d nodes, got %zu", SAMERING_MAX_NODES,
                           count);
    }
    return SAMERING_OK;
}

static samering_status check_size(const char *field, samering_text text, size_t most,
                                  smr_subject subject, samering_error *error)
{
    if (text.size == 0) {
        return smr_invalid_on(error, subject, "%s must not be empty", field);
    }
    if (text.size > most) {
        return smr_invalid_on(error, subject, "%s must be at most %zu bytes long, got %zu", field,
                              most, text.size);
    }
    return SAMERING_OK;
}

samering_status smr_check_text(const char *field, samering_text text, smr_subject subject,
                               samering_error *error)
{
    SMR_TRY(check_size(field, text, SAMERING_MAX_NAME, subject, error));
    if (!smr_is_utf8(text)) {
        return smr_invalid_on(error, subject, "%s must be UTF-8 text, got %s", field,
                              smr_quote(text).text);
    }
    return SAMERING_OK;
}

samering_status smr_draft_node(smr_draft *draft, smr_node node, samering_error *error)
{
    SMR_TRY(smr_check_node_count(draft->count + 1, error));
    SMR_TRY(smr_check_text("name", node.plain.name, smr_about_node(draft->count, node.plain.name),
                           error));
    smr_arena *texts = &draft->texts;
    smr_node *nodes = NULL;
    if (smr_keep(texts, &node.plain.name) && smr_keep(texts, &node.plain.label) &&
        smr_keep(texts, &node.plain.zone) && smr_keep(texts, &node.slots)) {
        nodes = smr_grow(&texts->allocator, draft->nodes, draft->count, sizeof *nodes);
    }
    if (!nodes) {
        return smr_no_memory(error);
    }
    draft->nodes = nodes;
    nodes[draft->count++] = node;
    return SAMERING_OK;
}

samering_status smr_draft_field(smr_draft *draft, size_t index, const smr_field *field,
                                smr_value value, samering_error *error)
{
    /* Room for each of Redis Cluster's slots, listed alone. */
    enum { LONGEST_SLOT_LIST = 100000 };
    smr_node *node = &draft->nodes[index];
    smr_subject subject = smr_about_node(index, node->plain.name);
    if (value.kind == SMR_TEXT && field->type == SMR_NAME_TYPE) {
        size_t most = field->bit == SMR_SLOT_LIST ? LONGEST_SLOT_LIST : SAMERING_MAX_NAME;
        bool raw = field->bit == SMR_SLOT_LIST || (node->flags & SMR_RAW_LABEL);
        SMR_TRY(raw ? check_size(field->name, value.text, most, subject, error)
                    : smr_check_text(field->name, value.text, subject, error));
        if (!smr_keep(&draft->texts, &value.text)) {
            return smr_no_memory(error);
        }
    }
    return smr_store_field(field, node, &node->given, value, subject, error);
}

static double default_weight(const smr_scheme *scheme)
{
    return scheme->default_weight ? scheme->default_weight : 1;
}

double smr_weight_of(const smr_scheme *scheme, const smr_node *node)
{
    bool by_default = !(node->given & SAMERING_WEIGHT) ||
                      (node->plain.weight == 0 && scheme->zero == SMR_ZERO_IS_DEFAULT);
    return by_default ? default_weight(scheme) : node->plain.weight;
}

static samering_status check_any_weight(double weight, smr_subject subject, samering_error *error)
{
    const char *fault = !isfinite(weight)              ? "must be finite"
                        : weight < 0                   ? "must not be negative"
                        : weight > SAMERING_MAX_WEIGHT ? "must be at most 2^40 (1099511627776)"
                                                       : NULL;
    return fault
               ? smr_invalid_on(error, subject, "weight %s, got %s", fault, smr_number(weight).text)
               : SAMERING_OK;
}

static samering_status check_weight(const smr_scheme *scheme, double weight, smr_subject subject,
                                    samering_error *error)
{
    const char *fault = NULL;
    smr_digits limit = {""};
    if (scheme->weights == SMR_NO_WEIGHTS && weight != 1) {
        fault = "must be 1 or left out, since there are no weights";
    } else if (scheme->weights == SMR_WHOLE_WEIGHTS && !smr_is_whole(weight)) {
        fault = "must be a whole number, not a fraction,";
    } else if (scheme->zero == SMR_ZERO_IS_REFUSED && weight == 0) {
        fault = "must be positive (to drain a node, mark it down or remove it)";
    } else if (weight > 0 && weight < scheme->least_weight) {
        fault = "must be 0 or at least ";
        limit = smr_number(scheme->least_weight);
    } else if (scheme->most_weight && weight > scheme->most_weight) {
        fault = "must be at most ";
        limit = smr_number(scheme->most_weight);
    }
    return fault ? smr_invalid_on(error, subject, "weight %s%s under the scheme %s, got %s", fault,
                                  limit.text, scheme->name, smr_number(weight).text)
                 : SAMERING_OK;
}

static samering_status check_field(const smr_scheme *scheme, const smr_field *field,
                                   const smr_node *node, smr_subject subject, samering_error *error)
{
    if (field->bit == SAMERING_WEIGHT) {
        return check_weight(scheme, node->plain.weight, subject, error);
    }
    if (field->bit & ~(scheme->fields | EVERY_NODE)) {
        return smr_invalid_on(error, subject,
                              "a node has no %s of its own under the scheme %s; leave it out",
                              field->name, scheme->name);
    }
    return SAMERING_OK;
}

static void leave_out(smr_node *node, unsigned bit)
{
    static const smr_node blank;
    smr_copy_fields(smr_node_fields, bit, &blank, node);
    node->given &= ~bit;
}

static samering_status check_node(smr_draft *draft, const smr_scheme *scheme, size_t index,
                                  samering_error *error)
{
    smr_node *node = &draft->nodes[index];
    smr_subject subject = smr_about_node(index, node->plain.name);
    SMR_TRY(check_any_weight(node->plain.weight, subject, error));
    if ((node->flags & (SMR_RECORD | SMR_WEIGHT_MEANT)) == SMR_RECORD &&
        node->plain.weight == default_weight(scheme)) {
        leave_out(node, SAMERING_WEIGHT);
    }
    bool copied = node->flags & SMR_COPIED;
    /* Schemes differ in what a weight of 0, or none, counts as. */
    if (copied && node->copied_weight && node->copied_weight != smr_weight_of(scheme, node)) {
        node->plain.weight = node->copied_weight;
        node->given |= SAMERING_WEIGHT;
    }
    for (const smr_field *field = smr_node_fields; field->name; field++) {
        if (!(node->given & field->bit) ||
            check_field(scheme, field, node, subject, copied ? NULL : error) == SAMERING_OK) {
            continue;
        }
        if (!copied) {
            return SAMERING_INVALID;
        }
        SMR_TRY(smr_warn(&draft->warnings, error,
                         "node %s: its field %s is left out, since the scheme %s does not take it",
                         smr_quote(node->plain.name).text, field->name, scheme->name));
        leave_out(node, field->bit);
    }
    if ((node->flags & SMR_SWAPPED) && !(scheme->forgets_swaps && node->plain.label.size)) {
        if (!copied) {
            return smr_invalid_on(
                error, subject, "swapped needs a label and the scheme node-hashring; leave it out");
        }
        node->flags &= ~(unsigned)SMR_SWAPPED;
    }
    node->flags |= node->plain.down ? SMR_LISTED_DOWN : 0;
    return SAMERING_OK;
}

samering_status smr_check_each_node(smr_draft *draft, const smr_scheme *scheme,
                                    samering_error *error)
{
    for (size_t i = 0; i < draft->count; i++) {
        SMR_TRY(check_node(draft, scheme, i, error));
    }
    return SAMERING_OK;
}

samering_status smr_check_draft(smr_draft *draft, const smr_settings *settings,
                                samering_error *error)
{
    smr_lookup names = {0};
    if (draft->count && !smr_lookup_init(&names, &draft->texts.allocator, &draft->nodes->plain.name,
                                         sizeof(smr_node), draft->count)) {
        return smr_no_memory(error);
    }
    samering_status status = SAMERING_OK;
    bool unordered = false;
    for (size_t i = 0; i < draft->count && status == SAMERING_OK; i++) {
        const smr_node *node = &draft->nodes[i];
        status = check_node(draft, settings->scheme, i, error);
        if (status == SAMERING_OK && smr_lookup_add(&names, i) != i) {
            status = smr_invalid_on(error, smr_about_node(i, node->plain.name),
                                    "this name is given twice; give each node once");
        }
        /* A node with an id or slots of its own does not depend on its place. */
        unordered |= (node->flags & (SMR_UNORDERED | SMR_COPIED)) == SMR_UNORDERED &&
                     !(node->given & (SMR_ID | SMR_SLOT_LIST));
    }
    smr_lookup_free(&names, &draft->texts.allocator);
    if (status == SAMERING_OK && unordered && smr_order_places(&settings->options.rule)) {
        return smr_invalid(error,
                           "under the scheme %s the order of the nodes decides every key's owner, "
                           "and a set or a Lua map has none; give a list, in the client's order",
                           settings->scheme->name);
    }
    return status;
}
