/* Nodes and options, set by name from values of any type. */
#include <stdlib.h>

#include "binding/values.h"
#include "ring/options.h"
#include "ring/ring.h"

typedef struct node_field {
    const char *name;
    unsigned bit;
    smr_kind kind;
} node_field;

static const node_field fields[] = {
    {"name", 0, SMR_TEXT},
    {"weight", SAMERING_WEIGHT, SMR_NUMBER},
    {"vnodes", SAMERING_VNODES, SMR_NUMBER},
    {"label", SAMERING_LABEL, SMR_TEXT},
    {"zone", SAMERING_ZONE, SMR_TEXT},
    {"down", SAMERING_DOWN, SMR_BOOLEAN},
};

static samering_status store_field(samering_node *node, const node_field *field, smr_value value,
                                   smr_subject subject, samering_error *error)
{
    if (field->bit == SAMERING_WEIGHT && value.kind == SMR_TEXT && smr_is(node->name, "name")) {
        return smr_fail_on(error, SAMERING_WRONG_TYPE, subject,
                           "weight must be a number, got text; a map is never a record, so put a "
                           "record in a list");
    }
    SMR_TRY(smr_expect(field->kind, field->name, value, subject, error));
    switch (field->bit) {
    case SAMERING_WEIGHT:
        node->weight = smr_as_double(value);
        break;
    case SAMERING_VNODES:
        SMR_TRY(smr_check_count(field->name, smr_as_double(value), SAMERING_MAX_POINTS, subject,
                                error));
        node->vnodes = (uint32_t)smr_as_double(value);
        break;
    case SAMERING_LABEL:
        node->label = value.text;
        break;
    case SAMERING_ZONE:
        node->zone = value.text;
        break;
    case SAMERING_DOWN:
        node->down = value.boolean;
        break;
    default:
        node->name = value.text;
    }
    node->given |= field->bit;
    return SAMERING_OK;
}

samering_status smr_set_field(samering_node *node, size_t index, samering_text field,
                              smr_value value, samering_error *error)
{
    smr_subject subject = smr_about_node(index, node->name);
    const char *names[SMR_COUNT(fields) + 1] = {0};
    for (size_t i = 0; i < SMR_COUNT(fields); i++) {
        names[i] = fields[i].name;
        if (!smr_is(field, names[i])) {
            continue;
        }
        if (node->given & fields[i].bit) {
            return smr_invalid_on(error, subject, "%s is given twice; give it once", names[i]);
        }
        if (value.kind == SMR_NIL) {
            return fields[i].bit ? SAMERING_OK
                                 : smr_invalid_on(error, subject, "a record needs a name");
        }
        return store_field(node, &fields[i], value, subject, error);
    }
    return smr_invalid_on(error, subject, "unknown field %s; %s", smr_quote(field).text,
                          smr_suggest(field, names).text);
}

samering_status smr_set_mapped_field(samering_node *node, size_t index, samering_text field,
                                     smr_value value, samering_error *error)
{
    if (!smr_is(field, "name")) {
        return smr_set_field(node, index, field, value, error);
    }
    if (value.kind == SMR_NIL) {
        return SAMERING_OK;
    }
    smr_subject subject = smr_about_node(index, node->name);
    SMR_TRY(smr_expect(SMR_TEXT, "name", value, subject, error));
    if (!smr_equal(value.text, node->name)) {
        return smr_invalid_on(error, subject, "its record has another name, %s; leave that out",
                              smr_quote(value.text).text);
    }
    return SAMERING_OK;
}

static samering_status store_option(samering_options *options, const smr_option *option,
                                    smr_value value, samering_error *error)
{
    smr_subject subject = smr_about_option(option->bit);
    if (options->given & option->bit) {
        return smr_invalid_on(error, subject, "%s is given twice; give it once", option->name);
    }
    if (option->bit == SAMERING_HASH && value.kind != SMR_TEXT) {
        SMR_TRY(smr_expect(SMR_FUNCTION, option->name, value, subject, error));
        options->hash_function = value.function;
        options->hash_context = value.context;
    } else if (option->most) {
        SMR_TRY(smr_expect(SMR_NUMBER, option->name, value, subject, error));
        SMR_TRY(smr_check_count(option->name, smr_as_double(value), option->most, subject, error));
        *smr_option_number(options, option) = (uint32_t)smr_as_double(value);
    } else {
        SMR_TRY(smr_expect(SMR_TEXT, option->name, value, subject, error));
        *smr_option_text(options, option) = value.text;
    }
    options->given |= option->bit;
    return SAMERING_OK;
}

samering_status smr_set_option(samering_options *options, samering_text option, smr_value value,
                               samering_error *error)
{
    const char *names[SMR_OPTION_COUNT + 1] = {0};
    for (size_t i = 0; i < SMR_OPTION_COUNT; i++) {
        names[i] = smr_options[i].name;
        if (smr_is(option, names[i])) {
            return value.kind == SMR_NIL ? SAMERING_OK
                                         : store_option(options, &smr_options[i], value, error);
        }
    }
    return smr_invalid(error, "unknown option %s; %s", smr_quote(option).text,
                       smr_suggest(option, names).text);
}

static int by_name(const void *a, const void *b)
{
    return smr_compare(((const samering_node *)a)->name, ((const samering_node *)b)->name);
}

void smr_sort_nodes(samering_node *nodes, size_t count)
{
    if (count < 2) {
        return;
    }
    qsort(nodes, count, sizeof *nodes, by_name);
    for (size_t i = 0; i < count; i++) {
        nodes[i].given |= SMR_UNORDERED;
    }
}
