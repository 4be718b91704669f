/* C is a host too: its structs and settings become the arguments of a change. */
#include <stdlib.h>

#include "host/pending.h"
#include "host/watcher.h"

/* Everything that any of these calls may be given. */
typedef struct call {
    smr_action action;
    const samering *base;
    const samering_node *nodes;
    size_t count;
    const samering_text *texts;
    size_t text_count;
    const samering_options *options;
    const samering_setting *settings;
    size_t setting_count;
} call;

/* One member of a frozen struct. It counts as given if it is not zero, or its bit is set. */
typedef struct member {
    unsigned bit;
    smr_value value;
} member;

static const smr_field *field_if_given(const smr_field *table, member own, unsigned given)
{
    smr_value value = own.value;
    if (!(given & own.bit) && !value.text.size && !value.integer && value.number == 0 &&
        !value.boolean && !value.function) {
        return NULL;
    }
    while (table->bit != own.bit) {
        table++;
    }
    return table;
}

static samering_status warn_of_stray_bits(smr_change *change, unsigned stray, samering_error *error)
{
    return stray ? smr_warn(&change->draft.warnings, error,
                            "given has the bits 0x%x, which mean nothing there; clear them", stray)
                 : SAMERING_OK;
}

static samering_status add_options(smr_change *change, const samering_options *options,
                                   samering_error *error)
{
    if (options->hash_function && options->hash.size) {
        return smr_invalid(error, "give hash or hash_function, not both");
    }
    smr_value function = {SMR_FUNCTION, .function = options->hash_function,
                          .context = options->hash_context};
    const member members[] = {
        {SAMERING_SCHEME, smr_text_value(options->scheme)},
        {SAMERING_HASH, options->hash_function ? function : smr_text_value(options->hash)},
        {SAMERING_HASH_TAG, smr_text_value(options->hash_tag)},
        {SAMERING_VNODES, smr_integer_value(options->vnodes)},
        {SAMERING_POINTS_PER_HASH, smr_integer_value(options->points_per_hash)},
        {SAMERING_DEFAULT_PORT, smr_integer_value(options->default_port)},
        {SAMERING_PROBES, smr_integer_value(options->probes)},
        {SAMERING_SLOTS, smr_integer_value(options->slots)},
    };
    unsigned stray = options->given;
    for (size_t i = 0; i < SMR_COUNT(members); i++) {
        const smr_field *field = field_if_given(smr_option_fields, members[i], options->given);
        SMR_TRY(field ? smr_store_option(&change->options, field, members[i].value, error)
                      : SAMERING_OK);
        stray &= ~members[i].bit;
    }
    return warn_of_stray_bits(change, stray, error);
}

static samering_status add_node(smr_change *change, const samering_node *node,
                                samering_error *error)
{
    const member members[] = {
        {SAMERING_WEIGHT, smr_number_value(node->weight)},
        {SAMERING_VNODES, smr_integer_value(node->vnodes)},
        {SAMERING_LABEL, smr_text_value(node->label)},
        {SAMERING_ZONE, smr_text_value(node->zone)},
        {SAMERING_DOWN, smr_boolean_value(node->down)},
    };
    size_t index = change->draft.count;
    SMR_TRY(smr_change_node(change, smr_text_value(node->name), error));
    unsigned stray = node->given;
    for (size_t i = 0; i < SMR_COUNT(members); i++) {
        const smr_field *field = field_if_given(smr_node_fields, members[i], node->given);
        SMR_TRY(field ? smr_draft_field(&change->draft, index, field, members[i].value, error)
                      : SAMERING_OK);
        stray &= ~members[i].bit;
    }
    return warn_of_stray_bits(change, stray, error);
}

/* Settings mostly come in the order of their nodes, so the search starts at `*node`. */
static samering_status add_setting(smr_change *change, samering_setting setting, size_t *node,
                                   samering_error *error)
{
    const smr_draft *draft = &change->draft;
    const smr_field *field;
    smr_value value;
    SMR_TRY(smr_find_field(setting.node.size ? smr_node_fields : smr_option_fields, setting.name,
                           false, smr_about_option(0), &field, error));
    SMR_TRY(smr_parse_value(field, setting.value, &value, error));
    if (!setting.node.size) {
        return change->action < SMR_ADD
                   ? smr_store_option(&change->options, field, value, error)
                   : smr_invalid(error,
                                 "a change keeps the ring's options; to set %s, make a new ring",
                                 field->name);
    }
    for (size_t left = draft->count; left > 0; left--, *node = (*node + 1) % draft->count) {
        if (smr_equal(draft->nodes[*node].plain.name, setting.node)) {
            return smr_draft_field(&change->draft, *node, field, value, error);
        }
    }
    return smr_invalid(error, "the setting %s is for %s, which is not among the call's nodes",
                       field->name, smr_quote(setting.node).text);
}

static samering_status fill_and_run(smr_change *change, const call *given, samering **out,
                                    samering_error *error)
{
    SMR_TRY(given->options ? add_options(change, given->options, error) : SAMERING_OK);
    for (size_t i = 0; i < given->count; i++) {
        SMR_TRY(add_node(change, &given->nodes[i], error));
    }
    for (size_t i = 0; i < given->text_count; i++) {
        SMR_TRY(smr_change_text(change, smr_text_value(given->texts[i]), error));
    }
    for (size_t i = 0, node = 0; i < given->setting_count; i++) {
        SMR_TRY(add_setting(change, given->settings[i], &node, error));
    }
    return smr_change_run(change, given->base, out, error);
}

static samering_status run(call given, samering **out, samering_error *error)
{
    smr_change *change;
    SMR_TRY(smr_check_node_count(given.count, error));
    SMR_TRY(given.action == SMR_LOADS ? smr_check_file_size(given.texts->size, error)
                                      : SAMERING_OK);
    if (given.base) {
        SMR_TRY(smr_change_of(given.action, given.base, &change, error));
    } else {
        smr_host host = {.kernel = getenv("SAMERING_KERNEL")};
        host.allocator = given.options ? given.options->allocator : host.allocator;
        SMR_TRY(smr_change_new(given.action, &host, &change, error));
    }
    samering_status status = fill_and_run(change, &given, out, error);
    smr_change_free(change);
    if (status != SAMERING_OK && error) {
        error->option &= SMR_PUBLIC_BITS;
    }
    return status;
}

static samering_status run_on_texts(smr_action action, const samering_text *texts, size_t count,
                                    const samering_options *options,
                                    const samering_setting *settings, size_t setting_count,
                                    samering **out, samering_error *error)
{
    return run((call){action, NULL, NULL, 0, texts, count, options, settings, setting_count}, out,
               error);
}

static samering_status run_on_nodes(smr_action action, const samering *base,
                                    const samering_node *nodes, size_t count,
                                    const samering_setting *settings, size_t setting_count,
                                    samering **out, samering_error *error)
{
    return run((call){action, base, nodes, count, NULL, 0, NULL, settings, setting_count}, out,
               error);
}

samering_status samering_new_with(const samering_node *nodes, size_t count,
                                  const samering_options *options, const samering_setting *settings,
                                  size_t setting_count, samering **out, samering_error *error)
{
    return run((call){SMR_NEW, NULL, nodes, count, NULL, 0, options, settings, setting_count}, out,
               error);
}

samering_status samering_new(const samering_node *nodes, size_t count,
                             const samering_options *options, samering **out, samering_error *error)
{
    return samering_new_with(nodes, count, options, NULL, 0, out, error);
}

samering_status samering_from_servers(const samering_text *lists, size_t count,
                                      const samering_options *options,
                                      const samering_setting *settings, size_t setting_count,
                                      samering **out, samering_error *error)
{
    return run_on_texts(SMR_FROM_SERVERS, lists, count, options, settings, setting_count, out,
                        error);
}

samering_status samering_loads_with(samering_text file, const samering_options *options,
                                    const samering_setting *settings, size_t setting_count,
                                    samering **out, samering_error *error)
{
    return run_on_texts(SMR_LOADS, &file, 1, options, settings, setting_count, out, error);
}

samering_status samering_loads(samering_text file, const samering_options *options, samering **out,
                               samering_error *error)
{
    return samering_loads_with(file, options, NULL, 0, out, error);
}

samering_status samering_load_with(const char *path, const samering_options *options,
                                   const samering_setting *settings, size_t setting_count,
                                   samering **out, samering_error *error)
{
    samering_text text = smr_text(path);
    return run_on_texts(SMR_LOAD, &text, 1, options, settings, setting_count, out, error);
}

samering_status samering_load(const char *path, const samering_options *options, samering **out,
                              samering_error *error)
{
    return samering_load_with(path, options, NULL, 0, out, error);
}

samering_status samering_watch(const char *path, double every, const samering_options *options,
                               const samering_setting *settings, size_t setting_count,
                               samering **out, samering_watcher **watcher, samering_error *error)
{
    samering_text text = smr_text(path);
    samering *ring = NULL;
    SMR_TRY(run_on_texts(SMR_WATCH, &text, 1, options, settings, setting_count, &ring, error));
    samering_status status = smr_watcher_new(ring, smr_number_value(every), watcher, error);
    if (status != SAMERING_OK) {
        samering_free(ring);
        return status;
    }
    *out = ring;
    return SAMERING_OK;
}

samering_status samering_add_with(const samering *base, const samering_node *nodes, size_t count,
                                  const samering_setting *settings, size_t setting_count,
                                  samering **out, samering_error *error)
{
    return run_on_nodes(SMR_ADD, base, nodes, count, settings, setting_count, out, error);
}

samering_status samering_add(const samering *base, const samering_node *nodes, size_t count,
                             samering **out, samering_error *error)
{
    return run_on_nodes(SMR_ADD, base, nodes, count, NULL, 0, out, error);
}

samering_status samering_replace_with(const samering *base, const samering_node *nodes,
                                      size_t count, const samering_setting *settings,
                                      size_t setting_count, samering **out, samering_error *error)
{
    return run_on_nodes(SMR_REPLACE, base, nodes, count, settings, setting_count, out, error);
}

samering_status samering_replace(const samering *base, const samering_node *nodes, size_t count,
                                 samering **out, samering_error *error)
{
    return run_on_nodes(SMR_REPLACE, base, nodes, count, NULL, 0, out, error);
}

samering_status samering_sync(const samering *base, const samering_node *nodes, size_t count,
                              const samering_setting *settings, size_t setting_count,
                              samering **out, samering_error *error)
{
    return run_on_nodes(SMR_SYNC, base, nodes, count, settings, setting_count, out, error);
}

samering_status samering_reload(const samering *base, samering **out, samering_error *error)
{
    return run((call){SMR_RELOAD, .base = base}, out, error);
}
