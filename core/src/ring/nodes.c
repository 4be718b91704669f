/* What a node may be. */
#include <math.h>

#include "base/number.h"
#include "base/utf8.h"
#include "binding/binding.h"
#include "placement/placement.h"
#include "ring/options.h"

samering_node smr_given_node(const samering_node *node)
{
    samering_node copy = *node;
    copy.given |= (node->weight != 0 ? SAMERING_WEIGHT : 0) |
                  (node->label.size ? SAMERING_LABEL : 0) | (node->zone.size ? SAMERING_ZONE : 0) |
                  (node->vnodes ? SAMERING_VNODES : 0) | (node->down ? SAMERING_DOWN : 0);
    copy.weight = node->weight == 0 ? 0 : node->weight; /* no -0 */
    return copy;
}

samering_status smr_check_node_count(size_t count, samering_error *error)
{
    if (count > SAMERING_MAX_NODES) {
        return smr_invalid(error, "a ring holds at most %d nodes, got %zu", SAMERING_MAX_NODES,
                           count);
    }
    return SAMERING_OK;
}

samering_status smr_check_text(const char *field, samering_text text, smr_subject subject,
                               samering_error *error)
{
    if (text.size == 0) {
        return smr_invalid_on(error, subject, "%s must not be empty", field);
    }
    if (text.size > SAMERING_MAX_NAME) {
        return smr_invalid_on(error, subject, "%s must be at most %d bytes long, got %zu", field,
                              SAMERING_MAX_NAME, text.size);
    }
    if (!smr_is_utf8(text)) {
        return smr_invalid_on(error, subject, "%s must be UTF-8 text, got %s", field,
                              smr_quote(text).text);
    }
    return SAMERING_OK;
}

/* NULL if the weight is good. `*by_scheme` says whether only this scheme minds. */
static const char *weight_fault(const smr_scheme *scheme, double weight, bool *by_scheme)
{
    *by_scheme = false;
    if (!isfinite(weight)) {
        return "must be finite";
    }
    if (weight < 0) {
        return "must not be negative";
    }
    if (weight > SAMERING_MAX_WEIGHT) {
        return "must be at most 2^40 (1099511627776)";
    }
    *by_scheme = true;
    if (scheme->weights == SMR_NO_WEIGHTS && weight != 1) {
        return "must be 1 or left out, since there are no weights";
    }
    if (scheme->weights == SMR_WHOLE_WEIGHTS && !smr_is_whole(weight)) {
        return "must be a whole number, not a fraction,";
    }
    if (scheme->zero == SMR_ZERO_IS_REFUSED && weight == 0) {
        return "must be positive (to drain a node, mark it down or remove it)";
    }
    /* Any less and its scores would overflow. */
    if (scheme->placement == &smr_slots && weight > 0 && weight < 1e-100) {
        return "must be 0 or at least 1e-100";
    }
    return NULL;
}

static samering_status check_node(const smr_scheme *scheme, const samering_node *node, size_t index,
                                  samering_error *error)
{
    smr_subject subject = smr_about_node(index, node->name);
    SMR_TRY(smr_check_text("name", node->name, subject, error));
    if (node->given & SAMERING_LABEL) {
        SMR_TRY(smr_check_text("label", node->label, subject, error));
    }
    if (node->given & SAMERING_ZONE) {
        SMR_TRY(smr_check_text("zone", node->zone, subject, error));
    }
    if ((node->given & SAMERING_VNODES) && !scheme->vnodes_per_node) {
        return smr_invalid_on(error, subject,
                              "a node has no vnodes of its own under the scheme %s; leave it out",
                              scheme->name);
    }
    if (node->given & SAMERING_VNODES) {
        SMR_TRY(smr_check_count("vnodes", node->vnodes, SAMERING_MAX_POINTS, subject, error));
    }
    if ((node->given & SMR_SWAPPED) && !(scheme->forgets_swaps && node->label.size)) {
        return smr_invalid_on(error, subject,
                              "swapped needs a label and the scheme node-hashring; leave it out");
    }
    bool by_scheme;
    const char *fault = weight_fault(scheme, node->weight, &by_scheme);
    if ((node->given & SAMERING_WEIGHT) && fault) {
        return smr_invalid_on(error, subject, "weight %s%s%s, got %s", fault,
                              by_scheme ? " under the scheme " : "", by_scheme ? scheme->name : "",
                              smr_number(node->weight).text);
    }
    return SAMERING_OK;
}

samering_status smr_check_nodes(const smr_settings *settings, const samering_node *nodes,
                                size_t count, samering_error *error)
{
    if (count == 0) {
        return SAMERING_OK;
    }
    SMR_TRY(smr_check_node_count(count, error));
    smr_lookup names;
    if (!smr_lookup_init(&names, &settings->options.allocator, &nodes->name, sizeof *nodes,
                         count)) {
        return smr_no_memory(error);
    }
    samering_status status = SAMERING_OK;
    for (size_t i = 0; i < count && status == SAMERING_OK; i++) {
        samering_node node = smr_given_node(&nodes[i]);
        status = check_node(settings->scheme, &node, i, error);
        if (status == SAMERING_OK && smr_lookup_add(&names, i) != i) {
            status = smr_invalid_on(error, smr_about_node(i, node.name),
                                    "this name is given twice; give each node once");
        }
    }
    smr_lookup_free(&names, &settings->options.allocator);
    return status;
}
