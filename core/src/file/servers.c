#include "file/servers.h"

#include <stdio.h>

#include "base/writer.h"
#include "ring/ring.h"

/* Room for an address and what tells its nodes apart. A name that long is refused later. */
enum { NAME_ROOM = 2 * SAMERING_MAX_NAME + 1 };

static samering_text with_suffix(samering_text address, samering_text suffix, char room[NAME_ROOM])
{
    smr_writer name = {room, NAME_ROOM, 0};
    smr_write(&name, address);
    smr_write_string(&name, " ");
    smr_write(&name, suffix);
    return (samering_text){room, name.size};
}

/* Sets `*repeat` to the first node that has an earlier one's name, or to the count. */
static samering_status find_repeat(const smr_draft *draft, size_t *repeat, samering_error *error)
{
    smr_lookup names;
    if (!smr_lookup_init(&names, &draft->texts.allocator, &draft->nodes->plain.name,
                         sizeof(smr_node), draft->count)) {
        return smr_no_memory(error);
    }
    for (*repeat = 0; *repeat < draft->count && smr_lookup_add(&names, *repeat) == *repeat;) {
        ++*repeat;
    }
    smr_lookup_free(&names, &draft->texts.allocator);
    return SAMERING_OK;
}

/* ---- Reading ---- */

typedef struct reading {
    smr_draft *draft;
    bool saw_shard;
    bool names_shards;
} reading;

static samering_status add_server(void *context, const smr_server *server, samering_error *error)
{
    reading *state = context;
    if (server->warning) {
        SMR_TRY(smr_warn(&state->draft->warnings, error, "server %s %s",
                         smr_quote(server->address).text, server->warning));
    }
    char room[NAME_ROOM];
    samering_node plain = {server->address, server->label, .weight = server->weight,
                           .down = server->down};
    state->saw_shard |= server->shard.size > 0;
    if (state->names_shards && server->shard.size) {
        plain.name = with_suffix(server->address, server->shard, room);
        plain.label = plain.label.size ? plain.label : server->shard;
    }
    unsigned given = (server->has_weight ? SAMERING_WEIGHT : 0) | (server->id ? SMR_ID : 0) |
                     (plain.label.size ? SAMERING_LABEL : 0) | (plain.down ? SAMERING_DOWN : 0);
    smr_node node = {plain, .id = server->id, .given = given};
    return server->left_out ? SAMERING_OK : smr_draft_node(state->draft, node, error);
}

static samering_status read_lists(const samering_text *lists, size_t count,
                                  const smr_syntax *syntax, reading *state, samering_error *error)
{
    for (size_t i = 0; i < count; i++) {
        samering_error fault;
        if (smr_read_servers(syntax, lists[i], add_server, state, &fault) != SAMERING_OK) {
            char place[64] = "";
            snprintf(place, count > 1 ? sizeof place : 0, "string %zu of %zu: ", i + 1, count);
            return smr_fail(error, fault.status, "%s%s", place, fault.message);
        }
    }
    return state->draft->count
               ? SAMERING_OK
               : smr_invalid(error, "the list holds no server; is the setting empty?");
}

samering_status smr_draft_servers(const samering_text *lists, size_t count,
                                  const smr_settings *settings, smr_draft *draft,
                                  samering_error *error)
{
    reading state = {.draft = draft};
    size_t repeat;
    SMR_TRY(read_lists(lists, count, settings->scheme->syntax, &state, error));
    SMR_TRY(find_repeat(draft, &repeat, error));
    if (!state.saw_shard || repeat == draft->count) {
        return SAMERING_OK;
    }
    /* The draft's texts stay, since the lists may be among them. */
    smr_release(&draft->texts.allocator, draft->nodes);
    draft->nodes = NULL;
    draft->count = 0;
    state.names_shards = true;
    return read_lists(lists, count, settings->scheme->syntax, &state, error);
}

/* ---- A server that is listed twice ----
 *
 * A client places each entry of its list, so the list as it stands gives the right owners. But a
 * ring holds a name once. Each way to get there is tried, and the first that moves no key is kept.
 */

typedef enum remedy {
    KEEP_HEAVIEST, /* the repeat's points are the first entry's over again */
    ADD_WEIGHTS,   /* it takes the cells next to the first entry's */
    KEEP_APART,    /* it takes keys of its own */
    KEEP_DOWN,     /* it takes no keys, but its weight changes the others' shares */
    REMEDIES
} remedy;

static samering_text label_or_name(const smr_node *node)
{
    return node->plain.label.size ? node->plain.label : node->plain.name;
}

/* `node` repeats `first`, and is its server's entry number `ordinal`. */
static samering_status keep_apart(smr_node node, const smr_node *first, unsigned ordinal, bool down,
                                  smr_draft *into, samering_error *error)
{
    char room[NAME_ROOM];
    char suffix[16];
    snprintf(suffix, sizeof suffix, "#%u", ordinal);
    bool own_text = !smr_equal(label_or_name(&node), label_or_name(first));
    node.plain.label = own_text ? label_or_name(&node) : (samering_text){0};
    node.given = (node.given & ~(unsigned)SAMERING_LABEL) | (own_text ? SAMERING_LABEL : 0);
    node.plain.name = with_suffix(node.plain.name, smr_text(suffix), room);
    node.plain.down |= down;
    node.given |= down ? SAMERING_DOWN : 0;
    SMR_TRY(smr_warn(&into->warnings, error, "server %s is listed again, %s the node %s",
                     smr_quote(first->plain.name).text,
                     down ? "which changes the others' shares; so does, while it stays down,"
                          : "where the client gives it other keys; those belong to",
                     smr_quote(node.plain.name).text));
    return smr_draft_node(into, node, error);
}

static void set_weight(smr_node *node, double weight)
{
    node->plain.weight = weight;
    node->given |= SAMERING_WEIGHT;
}

/* For the first entry of each server. */
typedef struct tally {
    size_t node; /* its place in the new draft */
    unsigned entries;
} tally;

static samering_status apply(remedy how, const samering *listed, tally *tallies, smr_draft *into,
                             samering_error *error)
{
    const smr_scheme *scheme = listed->settings.scheme;
    for (size_t i = 0; i < samering_size(listed); i++) {
        smr_node node = listed->nodes[i];
        size_t first = (size_t)samering_find(listed, node.plain.name, NULL);
        if (first == i) {
            tallies[i] = (tally){into->count, 1};
            SMR_TRY(smr_draft_node(into, node, error));
            continue;
        }
        /* Entries that hash different texts are different servers to the client. */
        if (how < KEEP_APART &&
            !smr_equal(label_or_name(&node), label_or_name(&listed->nodes[first]))) {
            return SAMERING_INVALID;
        }
        smr_node *kept = &into->nodes[tallies[first].node];
        double weight = smr_weight_of(scheme, kept);
        if (how == ADD_WEIGHTS) {
            set_weight(kept, weight + smr_weight_of(scheme, &node));
        } else if (how != KEEP_APART && smr_weight_of(scheme, &node) > weight) {
            set_weight(kept, smr_weight_of(scheme, &node));
            set_weight(&node, weight);
        }
        if (how >= KEEP_APART) {
            SMR_TRY(keep_apart(node, &listed->nodes[first], ++tallies[first].entries,
                               how == KEEP_DOWN, into, error));
        }
    }
    return SAMERING_OK;
}

/* Fails with SAMERING_INVALID if a key moves, other than to the same entry under its new name. */
static samering_status check_unmoved(const samering *listed, const samering *ring,
                                     samering_error *error)
{
    samering_difference *difference;
    SMR_TRY(samering_diff(listed, ring, &difference, error));
    bool moved = false;
    for (size_t i = 0; i < difference->count; i++) {
        const samering_flow *flow = &difference->flows[i];
        moved |= samering_size(ring) < samering_size(listed) || flow->from != flow->to;
    }
    samering_difference_free(difference);
    return moved ? SAMERING_INVALID : SAMERING_OK;
}

static samering_status try_remedy(remedy how, const smr_settings *settings, const smr_draft *draft,
                                  const samering *listed, samering **out, samering_error *error)
{
    const samering_allocator *allocator = &draft->texts.allocator;
    smr_draft into;
    samering *ring = NULL;
    smr_start_draft(&into, allocator);
    tally *tallies = smr_allocate(allocator, draft->count, sizeof *tallies);
    samering_status status = tallies ? SAMERING_OK : smr_no_memory(error);
    for (size_t i = 0; status == SAMERING_OK && i < draft->warnings.count; i++) {
        status = smr_warn(&into.warnings, error, "%s", draft->warnings.lines[i].data);
    }
    status = status ? status : apply(how, listed, tallies, &into, error);
    status = status ? status : smr_check_draft(&into, settings, error);
    status =
        status ? status : smr_build(settings, into.nodes, into.count, &into, NULL, &ring, error);
    status = status ? status : check_unmoved(listed, ring, error);
    if (status == SAMERING_OK) {
        *out = ring;
    } else {
        samering_free(ring);
    }
    smr_release(allocator, tallies);
    smr_free_draft(&into);
    return status;
}

static samering_status merge_repeats(const smr_settings *settings, const smr_draft *draft,
                                     size_t repeat, samering **out, samering_error *error)
{
    smr_scheme lenient_scheme = *settings->scheme;
    smr_settings lenient = *settings;
    lenient_scheme.allows_equal_texts = true;
    lenient.scheme = &lenient_scheme;
    samering *listed;
    SMR_TRY(smr_build(&lenient, draft->nodes, draft->count, NULL, NULL, &listed, error));
    samering_error fault;
    samering_status status = SAMERING_INVALID;
    for (remedy how = 0; how < REMEDIES && status == SAMERING_INVALID; how++) {
        status = try_remedy(how, settings, draft, listed, out, &fault);
    }
    samering_free(listed);
    if (status == SAMERING_INVALID) {
        return smr_invalid(error,
                           "server %s is listed twice, which places keys as no ring can; list it "
                           "once, here and in the client",
                           smr_quote(draft->nodes[repeat].plain.name).text);
    }
    return status ? smr_fail(error, status, "%s", fault.message) : SAMERING_OK;
}

samering_status smr_build_servers(const smr_settings *settings, smr_draft *draft, samering **out,
                                  samering_error *error)
{
    const smr_syntax *syntax = settings->scheme->syntax;
    size_t repeat;
    SMR_TRY(find_repeat(draft, &repeat, error));
    if (repeat < draft->count && syntax && syntax->takes_repeats) {
        SMR_TRY(smr_check_each_node(draft, settings->scheme, error));
        return merge_repeats(settings, draft, repeat, out, error);
    }
    SMR_TRY(smr_check_draft(draft, settings, error));
    return smr_build(settings, draft->nodes, draft->count, draft, NULL, out, error);
}
