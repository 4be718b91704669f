#include "file/file_doubts.h"

#include "base/number.h"
#include "file/lookalikes.h"
#include "file/read.h"

/* The release that had no such option took `seed 5` for a node, so it still is one. */
static samering_status doubt_option_names(const smr_listing *listing, const smr_scheme *scheme,
                                          smr_draft *draft, samering_error *error)
{
    for (size_t i = 0; i < draft->count; i++) {
        const smr_node *node = &draft->nodes[i];
        const smr_field *option = smr_option_named(node->plain.name);
        if (option && (option->bit & scheme->options & ~(unsigned)SMR_PUBLIC_BITS) &&
            !node->plain.label.size) {
            SMR_TRY(smr_warn(&draft->warnings, error,
                             "%s%s is read as a node; write a setting with =",
                             smr_place_in_file(listing->path, node->line).text,
                             smr_quote(node->plain.name).text));
        }
    }
    return SAMERING_OK;
}

static bool looks_like_title(const smr_listing *listing, const smr_draft *draft)
{
    for (size_t i = 1; i < draft->count; i++) {
        if (!(draft->nodes[i].given & SAMERING_WEIGHT) &&
            !smr_has_port(draft->nodes[i].plain.name)) {
            return false;
        }
    }
    return listing->first_is_lone_word && draft->count > 1;
}

/* A spreadsheet's last row would take half of the keys. */
static bool ends_in_total(const smr_draft *draft)
{
    if (draft->count < 3) {
        return false;
    }
    const smr_node *last = &draft->nodes[draft->count - 1];
    double sum = 0;
    for (const smr_node *node = draft->nodes; node < last; node++) {
        sum += node->plain.weight;
    }
    return sum > 0 && sum == last->plain.weight && !last->plain.label.size &&
           (smr_is_any_case(last->plain.name, "total") || smr_is_any_case(last->plain.name, "sum"));
}

/* A node whose weight was probably meant as its port, or NULL. memcached's and Redis's own give
 * themselves away. Other ports lie close together, where weights would be round or far apart. */
static const smr_node *weight_like_port(const smr_draft *draft)
{
    enum { HTTP = 80, HTTPS = 443, REDIS = 6379, MEMCACHED = 11211, FIRST_FREE = 1024 };
    bool all_ports = draft->count > 1;
    bool all_round = true;
    for (const smr_node *node = draft->nodes; node < draft->nodes + draft->count; node++) {
        double weight = node->plain.weight;
        bool fits = !smr_has_port(node->plain.name) && weight >= 1 && weight <= UINT16_MAX &&
                    smr_is_whole(weight);
        int port = fits ? (int)weight : 0;
        if (port == REDIS || port == MEMCACHED) {
            return node;
        }
        double gap = weight - draft->nodes->plain.weight;
        all_ports &= (port > FIRST_FREE || port == HTTP || port == HTTPS) && gap * gap <= 100 * 100;
        all_round &= port % 100 == 0 || port % 256 == 0;
    }
    return all_ports && !all_round ? draft->nodes : NULL;
}

samering_status smr_doubt_file(const smr_listing *listing, const smr_scheme *scheme,
                               smr_draft *draft, samering_error *error)
{
    if (listing->other_format) {
        return smr_warn(&draft->warnings, error,
                        "%seach line is read as a node, but this looks like %s",
                        smr_place_in_file(listing->path, 0).text, listing->other_format);
    }
    /* The pickle of an empty ring is a text with settings alone, and is no mistake. */
    if (draft->count == 0 && (listing->path || !listing->has_settings)) {
        return smr_warn(&draft->warnings, error, "%sthe file lists no node, so the ring is empty",
                        smr_place_in_file(listing->path, 0).text);
    }
    if (looks_like_title(listing, draft)) {
        SMR_TRY(smr_warn(&draft->warnings, error,
                         "%s%s is read as a node, but has no weight or port as the others do; "
                         "start a title with #, or put a name in double quotes",
                         smr_place_in_file(listing->path, draft->nodes->line).text,
                         smr_quote(draft->nodes->plain.name).text));
    }
    if (ends_in_total(draft)) {
        const smr_node *last = &draft->nodes[draft->count - 1];
        SMR_TRY(smr_warn(&draft->warnings, error,
                         "%s%s is read as a node, but its weight is the sum of the others'; start "
                         "the line with #, or give the node a label if it is one",
                         smr_place_in_file(listing->path, last->line).text,
                         smr_quote(last->plain.name).text));
    }
    if (listing->hidden_text_line) {
        SMR_TRY(smr_warn(&draft->warnings, error,
                         "%sthe quoted name holds an invisible "
                         "character, and that is hashed; delete it, or write it as an escape",
                         smr_place_in_file(listing->path, listing->hidden_text_line).text));
    }
    const smr_node *port = listing->has_bare_weight ? weight_like_port(draft) : NULL;
    if (port) {
        SMR_TRY(smr_warn(&draft->warnings, error,
                         "%s%.0f is read as a weight, but looks like a port; write host:port, or "
                         "weight=%.0f if it is one",
                         smr_place_in_file(listing->path, port->line).text, port->plain.weight,
                         port->plain.weight));
    }
    if (listing->ends_in_weight && scheme->drops_last_digit) {
        SMR_TRY(
            smr_warn(&draft->warnings, error,
                     "%sthe file has no final newline, so libketama would drop the last digit "
                     "of this weight and place keys differently; add the newline",
                     smr_place_in_file(listing->path, draft->nodes[draft->count - 1].line).text));
    }
    return doubt_option_names(listing, scheme, draft, error);
}
