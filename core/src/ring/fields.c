#include "ring/fields.h"

#include "base/number.h"

#define OPTION(member) offsetof(smr_options, member)
#define NODE(member) offsetof(smr_node, member)
#define WHOLE(at, from, to) SMR_WHOLE_TYPE, at, .least = (from), .most = (to)
#define CHOICE(at, ...)                                   \
    SMR_CHOICE_TYPE, at, .choices = (const char *const[]) \
    {                                                     \
        __VA_ARGS__, NULL                                 \
    }

/* In the order of a dump. Choices are in the order of their enums. */
/* clang-format off */
const smr_field smr_option_fields[] = {
    {"scheme", SAMERING_SCHEME, SMR_KEYWORD_TYPE, OPTION(scheme),
     .help = "the rule that places keys"},
    {"hash", SAMERING_HASH, SMR_KEYWORD_TYPE, OPTION(hash),
     .help = "the hash of keys"},
    {"vnodes", SAMERING_VNODES, WHOLE(OPTION(rule.vnodes), 1, SAMERING_MAX_POINTS),
     .help = "hashes for each node"},
    {"points_per_hash", SAMERING_POINTS_PER_HASH, WHOLE(OPTION(rule.points_per_hash), 1, 16),
     .help = "points from each digest"},
    {"default_port", SAMERING_DEFAULT_PORT, WHOLE(OPTION(default_port), 1, UINT16_MAX),
     .help = "a port that is not hashed"},
    {"probes", SAMERING_PROBES, WHOLE(OPTION(rule.probes), 1, SAMERING_MAX_PROBES),
     .help = "probes for each key"},
    {"slots", SAMERING_SLOTS, WHOLE(OPTION(rule.slots), 1, SAMERING_MAX_SLOTS),
     .help = "the size of the table of slots"},
    {"hash_tag", SAMERING_HASH_TAG, SMR_PAIR_TYPE, OPTION(hash_tag),
     .help = "two bytes, such as {}: only the part of a key between them is hashed"},
    {"tag_rule", SMR_TAG_RULE,
     CHOICE(OPTION(tag_rule), "first", "first-even-empty", "last", "leading", "pattern", "none"),
     .help = "which pair of them holds a key's tag"},
    {"seed", SMR_SEED, WHOLE(OPTION(seed), 0, UINT32_MAX),
     .help = "the seed of the hash"},
    {"point", SMR_POINT, SMR_STRING_TYPE, OPTION(rule.point),
     .help = "a template for the text of a point, such as {name}-{n}"},
    {"first_point", SMR_FIRST_POINT, WHOLE(OPTION(rule.first_point), 0, SAMERING_MAX_POINTS),
     .help = "where {n} starts"},
    {"point_hash", SMR_POINT_HASH, SMR_KEYWORD_TYPE, OPTION(point_hash),
     .help = "the hash of points, if not that of keys"},
    {"point_seed", SMR_POINT_SEED, WHOLE(OPTION(point_seed), 0, UINT32_MAX),
     .help = "the seed of point_hash"},
    {"spelling", SMR_SPELLING,
     CHOICE(OPTION(spelling), "as-given", "without-11211", "twemproxy", "nginx", "colons-as-nuls"),
     .help = "how a node's name is rewritten before it is hashed"},
    {"count", SMR_COUNTING,
     CHOICE(OPTION(rule.count), "weight", "fixed", "share", "whole-share", "reduced-weight",
            "ketama", "libmemcached", "hash_ring", "node-hashring"),
     .help = "how a node's weight scales its vnodes"},
    {"rounding", SMR_ROUNDING,
     CHOICE(OPTION(rule.rounding), "down", "nearest", "up", "at-least-one"),
     .help = "how that count is rounded"},
    {"search", SMR_SEARCH, CHOICE(OPTION(rule.search), "at-or-after", "after", "at-or-before"),
     .help = "which point a key falls to"},
    {"tie", SMR_TIE, CHOICE(OPTION(rule.order), "first", "last", "shorter", "lower", "greater"),
     .help = "which node wins a point that two share"},
    {"shared_points", SMR_SHARED_POINTS, CHOICE(OPTION(rule.shared_points), "keep", "drop"),
     .help = "what becomes of the loser's point"},
    {"order", SMR_ORDER,
     CHOICE(OPTION(rule.order), "listed", "reversed", "sorted-by-length", "sorted"),
     .help = "the order in which nodes are numbered"},
    {"reduction", SMR_REDUCTION,
     CHOICE(OPTION(rule.reduction), "remainder", "ranges", "phpredis-ranges"),
     .help = "how a hash picks a number"},
    {"table_size", SMR_TABLE_SIZE, WHOLE(OPTION(rule.slots), 2, 5000011),
     .help = "the size of a Maglev table, a prime"},
    {"min_ring_size", SMR_MIN_RING_SIZE, WHOLE(OPTION(rule.min_ring_size), 1, 1 << 23),
     .help = "the fewest points in all"},
    {"max_ring_size", SMR_MAX_RING_SIZE, WHOLE(OPTION(rule.max_ring_size), 1, 1 << 23),
     .help = "the most points in all"},
    {0},
};

/* Besides its name. */
const smr_field smr_node_fields[] = {
    {"weight", SAMERING_WEIGHT, SMR_REAL_TYPE, NODE(plain.weight),
     .help = "its share, beside the others'"},
    {"vnodes", SAMERING_VNODES, WHOLE(NODE(plain.vnodes), 1, SAMERING_MAX_POINTS),
     .help = "its own number of hashes"},
    {"label", SAMERING_LABEL, SMR_NAME_TYPE, NODE(plain.label),
     .help = "hashed in place of its name"},
    {"zone", SAMERING_ZONE, SMR_NAME_TYPE, NODE(plain.zone),
     .help = "for replicas in distinct zones"},
    {"id", SMR_ID, WHOLE(NODE(id), 1, UINT32_MAX),
     .help = "its server id in HAProxy"},
    {"slots", SMR_SLOT_LIST, SMR_NAME_TYPE, NODE(slots),
     .help = "its slots in Redis Cluster, such as 0-5460,6000"},
    {"down", SAMERING_DOWN, SMR_FLAG_TYPE, NODE(plain.down),
     .help = "whether it is out of service"},
    {0},
};
/* clang-format on */

static const struct {
    smr_kind kind;
    size_t size;
} types[] = {
    [SMR_NAME_TYPE] = {SMR_TEXT, sizeof(samering_text)},
    [SMR_KEYWORD_TYPE] = {SMR_TEXT, SMR_OPTION_SIZE},
    [SMR_STRING_TYPE] = {SMR_TEXT, SMR_OPTION_SIZE},
    [SMR_PAIR_TYPE] = {SMR_TEXT, 2},
    [SMR_CHOICE_TYPE] = {SMR_TEXT, sizeof(uint32_t)},
    [SMR_WHOLE_TYPE] = {SMR_NUMBER, sizeof(uint32_t)},
    [SMR_REAL_TYPE] = {SMR_NUMBER, sizeof(double)},
    [SMR_FLAG_TYPE] = {SMR_BOOLEAN, sizeof(bool)},
};

smr_kind smr_kind_of(const smr_field *field)
{
    return types[field->type].kind;
}

static const char *name_at(const void *table, size_t index)
{
    return ((const smr_field *)table)[index].name;
}

static const smr_field *field_named(const smr_field *table, samering_text name, bool any_case)
{
    for (const smr_field *field = table; field->name; field++) {
        if (any_case ? smr_is_any_case(name, field->name) : smr_is(name, field->name)) {
            return field;
        }
    }
    return NULL;
}

samering_status smr_find_field(const smr_field *table, samering_text name, bool any_case,
                               smr_subject subject, const smr_field **field, samering_error *error)
{
    *field = field_named(table, name, any_case);
    if (*field) {
        return SAMERING_OK;
    }
    bool of_node = table == smr_node_fields;
    if (!of_node && field_named(smr_node_fields, name, any_case)) {
        return smr_invalid_on(error, subject, "unknown option %s; give it to each node",
                              smr_quote(name).text);
    }
    bool address = of_node && (smr_is_any_case(name, "port") || smr_is_any_case(name, "host"));
    return smr_invalid_on(error, subject, "unknown %s %s; %s", of_node ? "field" : "option",
                          smr_quote(name).text,
                          address ? "put the host and the port in the name, as in \"host:11211\""
                                  : smr_suggest_from(name, name_at, table).text);
}

samering_status smr_parse_value(const smr_field *field, samering_text text, smr_value *value,
                                samering_error *error)
{
    *value = (smr_value){.kind = smr_kind_of(field), .text = text};
    value->boolean = smr_is_any_case(text, "true");
    if (value->kind == SMR_NUMBER && !smr_parse_number(text, &value->number)) {
        return smr_invalid(error, "%s must be a number, got %s", field->name, smr_quote(text).text);
    }
    if (value->kind == SMR_BOOLEAN && !value->boolean && !smr_is_any_case(text, "false")) {
        return smr_invalid(error, "%s must be true or false, got %s", field->name,
                           smr_quote(text).text);
    }
    return SAMERING_OK;
}

static samering_status store_string(const smr_field *field, char *place, samering_text text,
                                    smr_subject subject, samering_error *error)
{
    if (field->type == SMR_PAIR_TYPE && text.size != 2) {
        return smr_invalid_on(error, subject, "%s must be two bytes, such as \"{}\", got %s",
                              field->name, smr_quote(text).text);
    }
    if (field->type != SMR_PAIR_TYPE &&
        (text.size == 0 || text.size >= SMR_OPTION_SIZE || memchr(text.data, 0, text.size))) {
        return smr_invalid_on(error, subject, "%s must be 1 to %d bytes with no NUL, got %s",
                              field->name, SMR_OPTION_SIZE - 1, smr_quote(text).text);
    }
    memcpy(memset(place, 0, types[field->type].size), text.data, text.size);
    return SAMERING_OK;
}

static samering_status store_choice(const smr_field *field, uint32_t *place, samering_text text,
                                    smr_subject subject, samering_error *error)
{
    for (*place = 0; field->choices[*place]; ++*place) {
        if (smr_is_any_case(text, field->choices[*place])) {
            return SAMERING_OK;
        }
    }
    return smr_invalid_on(error, subject, "unknown %s %s; %s", field->name, smr_quote(text).text,
                          smr_suggest(smr_text(""), field->choices).text);
}

samering_status smr_store_field(const smr_field *field, void *record, unsigned *given,
                                smr_value value, smr_subject subject, samering_error *error)
{
    if (value.kind == SMR_NIL) {
        return SAMERING_OK;
    }
    if (*given & field->bit) {
        return smr_invalid_on(error, subject, "%s is given twice; give it once", field->name);
    }
    SMR_TRY(smr_expect(smr_kind_of(field), field->name, value, subject, error));
    void *place = (char *)record + field->offset;
    double number = smr_as_double(value);
    switch (field->type) {
    case SMR_NAME_TYPE:
        *(samering_text *)place = value.text;
        break;
    case SMR_CHOICE_TYPE:
        SMR_TRY(store_choice(field, place, value.text, subject, error));
        break;
    case SMR_WHOLE_TYPE:
        SMR_TRY(smr_check_whole(field->name, number, field->least, field->most, subject, error));
        *(uint32_t *)place = (uint32_t)number;
        break;
    case SMR_REAL_TYPE:
        *(double *)place = number == 0 ? 0 : number; /* no -0 */
        break;
    case SMR_FLAG_TYPE:
        *(bool *)place = value.boolean;
        break;
    default:
        SMR_TRY(store_string(field, place, value.text, subject, error));
    }
    *given |= field->bit;
    return SAMERING_OK;
}

smr_value smr_field_value(const smr_field *field, const void *record)
{
    const void *place = (const char *)record + field->offset;
    switch (field->type) {
    case SMR_NAME_TYPE:
        return smr_text_value(*(const samering_text *)place);
    case SMR_PAIR_TYPE:
        return smr_text_value((samering_text){place, 2});
    case SMR_CHOICE_TYPE:
        return smr_text_value(smr_text(field->choices[*(const uint32_t *)place]));
    case SMR_WHOLE_TYPE:
        return smr_integer_value(*(const uint32_t *)place);
    case SMR_REAL_TYPE:
        return smr_number_value(*(const double *)place);
    case SMR_FLAG_TYPE:
        return smr_boolean_value(*(const bool *)place);
    default:
        return smr_text_value(smr_text(place));
    }
}

void smr_copy_fields(const smr_field *table, unsigned which, const void *from, void *to)
{
    for (const smr_field *field = table; field->name; field++) {
        if (field->bit & which) {
            memcpy((char *)to + field->offset, (const char *)from + field->offset,
                   types[field->type].size);
        }
    }
}

bool smr_same_field(const smr_field *field, const void *a, const void *b)
{
    const void *x = (const char *)a + field->offset;
    const void *y = (const char *)b + field->offset;
    return field->type == SMR_NAME_TYPE
               ? smr_equal(*(const samering_text *)x, *(const samering_text *)y)
               : memcmp(x, y, types[field->type].size) == 0;
}

bool smr_same_fields(const smr_field *table, const void *a, const void *b)
{
    while (table->name && smr_same_field(table, a, b)) {
        table++;
    }
    return !table->name;
}

samering_status smr_store_option(smr_options *options, const smr_field *field, smr_value value,
                                 samering_error *error)
{
    smr_subject subject = smr_about_option(field->bit);
    if (field->bit == SAMERING_HASH && !(options->given & field->bit) && value.kind != SMR_TEXT &&
        value.kind != SMR_NIL) {
        SMR_TRY(smr_expect(SMR_FUNCTION, field->name, value, subject, error));
        options->function = value.function;
        options->context = value.context;
        options->given |= field->bit;
        return SAMERING_OK;
    }
    return smr_store_field(field, options, &options->given, value, subject, error);
}

void smr_override_options(smr_options *options, const smr_options *overrides)
{
    smr_copy_fields(smr_option_fields, overrides->given, overrides, options);
    options->given |= overrides->given;
    if (overrides->given & SAMERING_HASH) {
        options->function = overrides->function;
        options->context = overrides->context;
    }
}
