#include "host/facts.h"

#include "base/number.h"
#include "ring/ring.h"

bool smr_warning_is_new(const samering *before, const samering *after, size_t index)
{
    const smr_warnings *warnings = &after->layout.warnings;
    return index < warnings->count &&
           !(before && smr_has_warning(&before->layout.warnings, warnings->lines[index]));
}

bool smr_calls_host(const samering *ring)
{
    return smr_hasher_calls_host(&ring->settings.hasher);
}

int32_t smr_find_in_order(const samering *ring, samering_text name, int32_t *next)
{
    const samering_node *guess = samering_node_at(ring, *next);
    int32_t node = guess && smr_equal(guess->name, name) ? *next : samering_find(ring, name, NULL);
    if (node != SAMERING_NONE) {
        *next = node + 1;
    }
    return node;
}

/* The first field from `*at` on whose bit is among `which`, or NULL. */
static const smr_field *next_field(const smr_field *table, unsigned which, size_t *at)
{
    for (; table[*at].name; ++*at) {
        if (table[*at].bit & which) {
            return &table[(*at)++];
        }
    }
    return NULL;
}

bool smr_record_at(const samering *ring, int32_t node, size_t *at, smr_entry *entry)
{
    enum { NAME, WEIGHT, PERCENT, WEIGHT_GIVEN, FIELDS };
    const smr_scheme *scheme = ring->settings.scheme;
    const smr_node *own = &ring->nodes[node];
    double weight = samering_weight(ring, node);
    /* A record shows a weight of 1 either way, so it says which it is where that places keys. */
    bool tells_given = scheme->minds_given_weights && own->plain.weight == 1;
    *at += *at == WEIGHT_GIVEN && !tells_given;
    if (*at < FIELDS) {
        const smr_entry leading[] = {
            {"name", smr_text_value(own->plain.name)},
            {"weight",
             smr_is_whole(weight) ? smr_integer_value((uint64_t)weight) : smr_number_value(weight)},
            {"percent", smr_number_value(samering_percent(ring, node))},
            {"weight_given", smr_boolean_value(true)},
        };
        *entry = leading[(*at)++];
        return true;
    }
    unsigned shown =
        scheme->fields | SAMERING_VNODES | SAMERING_LABEL | SAMERING_ZONE | SAMERING_DOWN;
    size_t next = *at - FIELDS;
    const smr_field *field = next_field(smr_node_fields, shown, &next);
    *at = FIELDS + next;
    if (field) {
        bool has_value = (own->given | SAMERING_DOWN) & field->bit;
        *entry = (smr_entry){field->name, has_value ? smr_field_value(field, own) : (smr_value){0}};
    }
    return field != NULL;
}

bool smr_option_at(const samering *ring, size_t *at, smr_entry *entry)
{
    const smr_options *options = &ring->settings.options;
    const smr_field *field = next_field(smr_option_fields, options->given, at);
    if (field) {
        smr_value function = {SMR_FUNCTION, .function = options->function,
                              .context = options->context};
        bool is_function = field->bit == SAMERING_HASH && options->function;
        *entry = (smr_entry){field->name, is_function ? function : smr_field_value(field, options)};
    }
    return field != NULL;
}

static bool is_on_offer(const smr_hasher *hasher)
{
    return hasher->one && !hasher->hash->internal;
}

/* The open scheme that can state this ring's rule, or NULL. */
static const smr_scheme *open_form(const samering *ring)
{
    const smr_scheme *own = ring->settings.scheme;
    const smr_rule *rule = &ring->settings.options.rule;
    if (own->adapt || rule->quirk || rule->interleaves || rule->count == SMR_AS_ENVOY ||
        rule->cuts_length_to_a_byte || own->empty_key_is_zero ||
        !is_on_offer(&ring->layout.hasher) || !is_on_offer(&ring->layout.point_hasher)) {
        return NULL;
    }
    const smr_scheme *open;
    for (size_t i = 0; (open = smr_scheme_at(i)); i++) {
        if (open->is_open && open->defaults.rule.placement == rule->placement) {
            break;
        }
    }
    return open;
}

/* Nil where the open scheme needs no such option. */
static smr_value open_value(const samering *ring, const smr_scheme *open, const smr_field *field)
{
    const smr_hasher *keys = &ring->layout.hasher;
    const smr_hasher *points = &ring->layout.point_hasher;
    const smr_options *options = &ring->settings.options;
    bool own_points = !smr_same_hasher(keys, points);
    smr_value value = smr_field_value(field, options);
    const smr_value nil = {0};
    switch (field->bit) {
    case SAMERING_SCHEME:
        return smr_text_value(smr_text(open->name));
    case SAMERING_HASH:
        return smr_text_value(smr_text(keys->hash->name));
    case SMR_SEED:
        return keys->seed ? smr_integer_value(keys->seed) : nil;
    case SMR_POINT_HASH:
        return own_points ? smr_text_value(smr_text(points->hash->name)) : nil;
    case SMR_POINT_SEED:
        return own_points && points->seed ? smr_integer_value(points->seed) : nil;
    case SAMERING_HASH_TAG:
        return options->tag_rule == SMR_NO_TAG ? nil : value;
    case SMR_TAG_RULE:
        return options->tag_rule == SMR_NO_TAG || options->tag_rule == SMR_FIRST_TAG ? nil : value;
    case SMR_POINT:
    case SAMERING_VNODES:
        return value;
    default:
        return smr_same_field(field, options, &open->defaults) ? nil : value;
    }
}

bool smr_rule_at(const samering *ring, size_t *at, smr_entry *entry)
{
    const smr_scheme *open = open_form(ring);
    const smr_field *field;
    while (open && (field = next_field(smr_option_fields, open->options | SMR_EVERY_SCHEME, at))) {
        *entry = (smr_entry){field->name, open_value(ring, open, field)};
        if (entry->value.kind != SMR_NIL) {
            return true;
        }
    }
    return false;
}

bool smr_describe_scheme(size_t scheme, smr_scheme_facts *facts)
{
    static const char *const weights[] = {
        [SMR_NO_WEIGHTS] = "none",
        [SMR_WHOLE_WEIGHTS] = "whole",
        [SMR_FRACTIONAL_WEIGHTS] = "fractional",
    };
    const smr_scheme *row = smr_scheme_at(scheme);
    if (row) {
        *facts = (smr_scheme_facts){
            .name = row->name,
            .matches = row->matches,
            .weights = weights[row->weights],
            .hash = row->options & SAMERING_HASH ? row->defaults.hash : NULL,
            .is_open = row->is_open,
            .takes_any_hash = (row->options & SAMERING_HASH) && !row->hashes,
            .takes_any_digest = row->any_digest,
            .takes_function = row->function != SMR_NO_FUNCTION,
            .takes_nodes_vnodes = row->fields & SAMERING_VNODES,
            .order_places = smr_order_places(&row->defaults.rule),
        };
    }
    return row != NULL;
}

bool smr_scheme_option_at(size_t scheme, size_t *at, smr_entry *entry)
{
    const smr_scheme *row = smr_scheme_at(scheme);
    const smr_field *field =
        next_field(smr_option_fields, row->options | SAMERING_HASH_TAG | SMR_TAG_RULE, at);
    if (field) {
        smr_value value = smr_field_value(field, &row->defaults);
        bool is_set = value.kind == SMR_TEXT ? value.text.data[0] : value.integer >= field->least;
        *entry = (smr_entry){field->name, is_set ? value : (smr_value){0}};
    }
    return field != NULL;
}

const char *smr_scheme_hash_at(size_t scheme, size_t index)
{
    const smr_scheme *row = smr_scheme_at(scheme);
    if (!(row->options & SAMERING_HASH)) {
        return NULL;
    }
    const char *name = row->defaults.hash;
    for (const smr_alias *alias = row->hashes; index > 0 && name; alias++) {
        name = alias ? alias->name : NULL;
        if (!name) {
            break;
        }
        index -= strcmp(name, row->defaults.hash) != 0;
    }
    return name;
}

bool smr_describe_option(size_t index, smr_option_facts *facts)
{
    const smr_field *field = smr_option_fields;
    for (; field->name && index > 0; index--) {
        field++;
    }
    *facts = (smr_option_facts){field->name,  field->help, smr_kind_of(field),
                                field->least, field->most, field->choices};
    return field->name != NULL;
}

bool smr_describe_hash(size_t index, smr_hash_facts *facts)
{
    const smr_hash *hash;
    for (size_t i = 0; (hash = smr_hash_at(i)); i++) {
        if (!hash->internal && index-- == 0) {
            const smr_kernel *kernel = NULL;
            (void)smr_choose_kernel(NULL, &kernel, NULL);
            smr_hasher hasher = smr_use_hash(hash, 0, kernel);
            *facts = (smr_hash_facts){hash->name, smr_last_value(hash->space), hash->seeded,
                                      smr_hasher_words(&hasher)};
            break;
        }
    }
    return hash != NULL;
}
