/* Plain facts about a ring. */
#include "base/number.h"
#include "base/writer.h"
#include "ring/ring.h"

const char *samering_version(void)
{
    return SAMERING_VERSION;
}

size_t samering_size(const samering *ring)
{
    return ring->layout.count;
}

int32_t samering_find(const samering *ring, samering_text name, samering_error *error)
{
    int32_t node = smr_lookup_find(&ring->by_name, name);
    if (node == SAMERING_NONE && error) {
        smr_report(error, SAMERING_INVALID, smr_about_option(0),
                   "unknown node %s; give the name of one that is in the ring",
                   smr_quote(name).text);
    }
    return node;
}

samering_status smr_require(const samering *ring, samering_text name, int32_t *node,
                            samering_error *error)
{
    *node = samering_find(ring, name, error);
    return *node == SAMERING_NONE ? SAMERING_INVALID : SAMERING_OK;
}

static bool holds(const samering *ring, int32_t node)
{
    return node >= 0 && (size_t)node < ring->layout.count;
}

const samering_node *samering_node_at(const samering *ring, int32_t node)
{
    return holds(ring, node) ? &ring->nodes[node].plain : NULL;
}

double samering_weight(const samering *ring, int32_t node)
{
    return holds(ring, node) ? ring->layout.members[node].weight : 0;
}

double samering_percent(const samering *ring, int32_t node)
{
    double total = ring->layout.total_weight;
    return total > 0 ? 100 * samering_weight(ring, node) / total : 0;
}

double samering_total_weight(const samering *ring)
{
    return ring->layout.total_weight;
}

const char *samering_scheme(const samering *ring)
{
    return ring->settings.scheme->name;
}

const char *samering_kernel(const samering *ring)
{
    return smr_kernel_name(ring->settings.platform.kernel);
}

const char *samering_warning(const samering *ring, size_t index)
{
    return index < ring->layout.warnings.count ? ring->layout.warnings.lines[index].data : NULL;
}

bool samering_changed(const samering *before, const samering *after)
{
    return before->nodes != after->nodes;
}

size_t samering_setting_text(const samering *ring, int32_t node, const char *name, char *value,
                             size_t capacity)
{
    const smr_field *field;
    bool of_node = holds(ring, node);
    if ((!of_node && node != SAMERING_NONE) ||
        smr_find_field(of_node ? smr_node_fields : smr_option_fields, smr_text(name), false,
                       smr_about_option(0), &field, NULL) != SAMERING_OK) {
        return 0;
    }
    const smr_options *options = &ring->settings.options;
    unsigned given = of_node ? ring->nodes[node].given | SAMERING_DOWN : options->given;
    smr_value own = smr_field_value(field, of_node ? (const void *)&ring->nodes[node] : options);
    smr_digits digits = smr_number(smr_as_double(own));
    smr_writer writer = {value, capacity, 0};
    if (given & field->bit) {
        smr_write(&writer, own.kind == SMR_TEXT      ? own.text
                           : own.kind == SMR_BOOLEAN ? smr_text(own.boolean ? "true" : "false")
                                                     : smr_text(digits.text));
    }
    return writer.size;
}

const samering *samering_previous(const samering *ring)
{
    return ring->previous;
}

size_t samering_memory(const samering *ring)
{
    size_t bytes = 0;
    for (; ring; ring = ring->previous) {
        const smr_layout *layout = &ring->layout;
        bytes += sizeof *ring + smr_shared_size(layout->state) + ring->texts.bytes +
                 (layout->count + 1) * (sizeof(smr_node) + sizeof(smr_member)) +
                 layout->count * sizeof(smr_member *) +
                 2 * (ring->by_name.mask + 1) * sizeof *ring->by_name.slots +
                 layout->warnings.texts.bytes + layout->warnings.count * sizeof(samering_text) +
                 layout->warnings.index.mask * sizeof *layout->warnings.index.slots;
    }
    return bytes;
}
