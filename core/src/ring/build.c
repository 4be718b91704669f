/* Making a ring, sharing it and freeing it. */
#include <stdio.h>

#include "place/measure.h"
#include "ring/ring.h"

samering *samering_copy(const samering *ring)
{
    samering *shared = (samering *)ring;
    atomic_fetch_add_explicit(&shared->references, 1, memory_order_relaxed);
    return shared;
}

static void free_contents(samering *ring)
{
    const samering_allocator *allocator = smr_allocator(ring);
    smr_unshare(allocator, ring->layout.state);
    smr_release(allocator, ring->layout.ranked);
    smr_release(allocator, ring->layout.members);
    smr_free_warnings(&ring->layout.warnings);
    smr_lookup_free(&ring->by_text, allocator);
    smr_lookup_free(&ring->by_name, allocator);
    smr_free_arena(&ring->texts);
    smr_release_settings(&ring->settings);
}

void samering_free(samering *ring)
{
    while (ring && atomic_fetch_sub_explicit(&ring->references, 1, memory_order_acq_rel) == 1) {
        samering_allocator allocator = *smr_allocator(ring);
        samering *previous = ring->previous;
        if (!ring->nodes || smr_unshare(&allocator, ring->nodes)) {
            free_contents(ring);
        }
        smr_unshare(&allocator, ring->source);
        smr_release(&allocator, ring);
        ring = previous;
    }
}

static void inherit(samering *ring, const samering *base)
{
    atomic_init(&ring->references, 1);
    ring->previous = base && base->previous ? samering_copy(base->previous) : NULL;
    ring->source = base ? smr_share(base->source) : NULL;
    ring->content = base ? base->content : 0;
    ring->watched = base && base->watched;
}

samering *smr_twin(const samering *ring)
{
    samering *twin = smr_allocate(smr_allocator(ring), 1, sizeof *twin);
    if (twin) {
        /* All before `previous` is the contents, which the holders of `nodes` own together. */
        memcpy(twin, ring, offsetof(samering, previous));
        smr_share(ring->nodes);
        inherit(twin, ring);
    }
    return twin;
}

static samering_status refuse_equal_texts(const samering *ring, size_t first, size_t index,
                                          samering_error *error)
{
    const smr_member *last = &ring->layout.members[ring->layout.count - 1];
    smr_report(error, SAMERING_INVALID, smr_about_option(0),
               "the nodes %s and %s would hash the same text %s; give one of them another label",
               smr_quote(ring->layout.members[first].name).text, smr_quote(last->name).text,
               smr_quote(last->text).text);
    if (error) {
        error->node = (int32_t)index;
    }
    return SAMERING_INVALID;
}

/* `index` is the node's place in the call, for messages. */
static samering_status append_node(samering *ring, smr_node node, size_t index,
                                   const samering *earlier, samering_error *error)
{
    const smr_scheme *scheme = ring->settings.scheme;
    samering_node *plain = &node.plain;
    double weight = smr_weight_of(scheme, &node);
    if (weight == 0 && scheme->zero == SMR_ZERO_REMOVES) {
        return SAMERING_OK;
    }
    if ((node.given & SAMERING_WEIGHT) && weight != plain->weight) {
        SMR_TRY(smr_warn(&ring->layout.warnings, error,
                         "node %s: weight 0 counts as %.0f under the scheme %s; to drain the node, "
                         "mark it down or remove it",
                         smr_quote(plain->name).text, weight, scheme->name));
    }
    plain->down = node.flags & (SMR_LISTED_DOWN | SMR_MARKED_DOWN);
    plain->given = (node.given & SMR_PUBLIC_FIELDS) | (plain->down ? SAMERING_DOWN : 0);
    node.flags &= ~(unsigned)(SMR_COPIED | SMR_RECORD | SMR_WEIGHT_MEANT);

    char room[SMR_LONGEST_TEXT];
    smr_arena *texts = &ring->texts;
    if (!smr_keep(texts, &plain->name) || !smr_keep(texts, &plain->label) ||
        !smr_keep(texts, &plain->zone) || !smr_keep(texts, &node.slots)) {
        return smr_no_memory(error);
    }
    samering_text text = smr_hashed_text(&ring->settings.options, plain, room);
    if (text.data == room && !smr_keep(texts, &text)) {
        return smr_no_memory(error);
    }
    if (scheme->longest_text && text.size > scheme->longest_text) {
        SMR_TRY(smr_warn(&ring->layout.warnings, error,
                         "node %s: the client of the scheme %s may misread a name of more than %lu "
                         "bytes, and then nothing can match it; give both a shorter name",
                         smr_quote(plain->name).text, scheme->name,
                         (unsigned long)scheme->longest_text));
    }
    size_t place = ring->layout.count++;
    ring->nodes[place] = node;
    ring->layout.members[place] = (smr_member){
        .name = plain->name,
        .text = text,
        .slots = node.slots,
        .weight = weight,
        .vnodes = plain->vnodes,
        .id = node.id,
        .earlier = earlier ? smr_lookup_find(&earlier->by_text, text) : SAMERING_NONE,
        .down = plain->down,
        .weighed = node.given & SAMERING_WEIGHT,
        .unordered = node.flags & SMR_UNORDERED,
    };
    smr_lookup_add(&ring->by_name, place);
    size_t first = smr_lookup_add(&ring->by_text, place);
    return first == place || scheme->allows_equal_texts
               ? SAMERING_OK
               : refuse_equal_texts(ring, first, index, error);
}

/* A node with no zone is a zone of its own. */
static samering_status link_zones(samering *ring, samering_error *error)
{
    smr_member *members = ring->layout.members;
    smr_lookup zones;
    if (!smr_lookup_init(&zones, smr_allocator(ring), &ring->nodes->plain.zone, sizeof(smr_node),
                         ring->layout.count)) {
        return smr_no_memory(error);
    }
    for (size_t i = 0; i < ring->layout.count; i++) {
        size_t first = ring->nodes[i].plain.zone.size ? smr_lookup_add(&zones, i) : i;
        members[i].zone = (uint16_t)first;
        members[i].next_in_zone = first == i ? SMR_NO_MEMBER : members[first].next_in_zone;
        members[first].next_in_zone = first == i ? SMR_NO_MEMBER : (uint16_t)i;
    }
    smr_lookup_free(&zones, smr_allocator(ring));
    return SAMERING_OK;
}

/* Reading every name again would be a third of the work of a small change. */
static bool passed_before(const samering *ring, size_t index, const samering *earlier)
{
    int32_t old = ring->layout.members[index].earlier;
    return earlier && old != SAMERING_NONE && earlier->layout.warnings.count == 0 &&
           earlier->nodes[old].plain.label.size == 0 &&
           smr_equal(earlier->nodes[old].plain.name, ring->nodes[index].plain.name);
}

/* Names tend to share a fault, so each reason is given once, with the first name that has it. */
static samering_status warn_of_names(samering *ring, const samering *earlier, samering_error *error)
{
    unsigned reported = 0;
    for (size_t i = 0; i < ring->layout.count; i++) {
        const smr_node *node = &ring->nodes[i];
        char room[SAMERING_MAX_NAME];
        smr_writer hashed = {room, sizeof room, 0};
        samering_text name = node->plain.name;
        smr_doubt doubt = node->plain.label.size || passed_before(ring, i, earlier)
                              ? SMR_NO_DOUBT
                              : smr_doubt_name(ring->settings.scheme->syntax, name, &hashed);
        if (doubt == SMR_NO_DOUBT || reported >> doubt & 1) {
            continue;
        }
        reported |= 1U << doubt;
        char line[32] = "";
        snprintf(line, node->line ? sizeof line : 0, "line %u: ", (unsigned)node->line);
        bool shows_text = doubt == SMR_DOUBT_OTHER_TEXT;
        SMR_TRY(smr_warn(&ring->layout.warnings, error,
                         "%sthe name %s %s%s%s; from_servers reads servers as a client spells "
                         "them, and a label says what is to be hashed",
                         line, smr_quote(name).text, smr_doubt_reasons[doubt],
                         shows_text ? ", which is " : "",
                         shows_text ? smr_quote((samering_text){room, hashed.size}).text : ""));
    }
    return SAMERING_OK;
}

static samering_status fill(samering *ring, const smr_node *nodes, size_t count,
                            const samering *earlier, samering_error *error)
{
    const samering_allocator *allocator = smr_allocator(ring);
    smr_layout *layout = &ring->layout;
    ring->nodes = smr_allocate_shared(allocator, (count + 1) * sizeof *ring->nodes);
    layout->members = smr_allocate(allocator, count + 1, sizeof *layout->members);
    if (!ring->nodes || !layout->members ||
        !smr_lookup_init(&ring->by_name, allocator, &layout->members->name, sizeof(smr_member),
                         count) ||
        !smr_lookup_init(&ring->by_text, allocator, &layout->members->text, sizeof(smr_member),
                         count)) {
        return smr_no_memory(error);
    }
    for (size_t i = 0; i < count; i++) {
        SMR_TRY(append_node(ring, nodes[i], i, earlier, error));
    }
    SMR_TRY(smr_check_node_count(layout->count, error));
    SMR_TRY(link_zones(ring, error));
    SMR_TRY(warn_of_names(ring, earlier, error));
    if (ring->settings.scheme->adapt) {
        ring->settings.scheme->adapt(layout);
    }
    SMR_TRY(smr_lay_out(layout, earlier ? &earlier->layout : NULL, error));
    return smr_warn_of_starved(layout, error);
}

samering_status smr_build(const smr_settings *settings, const smr_node *nodes, size_t count,
                          const smr_draft *draft, const samering *base, samering **out,
                          samering_error *error)
{
    samering_allocator allocator = settings->platform.allocator;
    const smr_options *options = &settings->options;
    samering *ring = smr_allocate(&allocator, 1, sizeof *ring);
    if (!ring) {
        return smr_no_memory(error);
    }
    *ring = (samering){
        .plain_keys = settings->hasher.one && options->tag_rule == SMR_NO_TAG &&
                      !options->rule.cuts_length_to_a_byte && !settings->scheme->empty_key_is_zero,
        .layout = {options->rule, settings->hasher, settings->point_hasher, .allocator = allocator,
                   .warnings.texts.allocator = allocator},
        .settings = *settings,
        .texts.allocator = allocator,
    };
    smr_retain_settings(settings);
    inherit(ring, base);
    bool reusable = base && smr_same_settings(settings, &base->settings);
    samering_status status = fill(ring, nodes, count, reusable ? base : NULL, error);
    for (size_t i = 0; draft && status == SAMERING_OK && i < draft->warnings.count; i++) {
        status = smr_warn(&ring->layout.warnings, error, "%s", draft->warnings.lines[i].data);
    }
    if (status != SAMERING_OK) {
        samering_free(ring);
        return status;
    }
    *out = ring;
    return SAMERING_OK;
}
