/* The text that each original hashes for a node, and the suffixes that it appends. */
#include "base/number.h"
#include "ring/ring.h"

static size_t marked_number(char mark, uint32_t number, char *suffix)
{
    *suffix = mark;
    return 1 + smr_decimal(number, suffix + 1);
}

size_t smr_dash_number(uint32_t j, char *suffix)
{
    return marked_number('-', j, suffix);
}

size_t smr_dash_number_from_one(uint32_t j, char *suffix)
{
    return marked_number('-', j + 1, suffix);
}

size_t smr_colon_number(uint32_t j, char *suffix)
{
    return marked_number(':', j, suffix);
}

size_t smr_bare_number(uint32_t j, char *suffix)
{
    return smr_decimal(j, suffix);
}

/* The Go module's first point is the hash of the name alone. */
size_t smr_binary_number(uint32_t j, char *suffix)
{
    smr_put_le32(suffix, j);
    return j ? 4 : 0;
}

static size_t copy_start(samering_text label, size_t size, char *text)
{
    memcpy(text, label.data, size);
    return size;
}

/* node-hashring splits at every colon and takes the second part for the port, so it
 * never cuts an IPv6 address. */
size_t smr_cut_default_port(const samering *ring, samering_text label, bool labelled, char *text)
{
    (void)labelled;
    uint32_t default_port = ring->settings.options.default_port;
    const char *colon = default_port ? memchr(label.data, ':', label.size) : NULL;
    if (!colon) {
        return copy_start(label, label.size, text);
    }
    size_t host = (size_t)(colon - label.data);
    samering_text rest = {colon + 1, label.size - host - 1};
    const char *end = memchr(rest.data, ':', rest.size);
    rest.size = end ? (size_t)(end - rest.data) : rest.size;
    double port;
    bool cut = smr_parse_number(rest, &port) && port == default_port;
    return copy_start(label, cut ? host : label.size, text);
}

size_t smr_cut_memcached_port(const samering *ring, samering_text label, bool labelled, char *text)
{
    (void)ring;
    (void)labelled;
    const samering_text port = SAMERING_TEXT(":11211");
    bool cut = label.size >= port.size &&
               memcmp(label.data + label.size - port.size, port.data, port.size) == 0;
    return copy_start(label, cut ? label.size - port.size : label.size, text);
}

size_t smr_cut_memcached_port_of_name(const samering *ring, samering_text label, bool labelled,
                                      char *text)
{
    return labelled ? copy_start(label, label.size, text)
                    : smr_cut_memcached_port(ring, label, labelled, text);
}

/* Host, NUL, port. A socket's path is all host. */
size_t smr_nginx_text(const samering *ring, samering_text label, bool labelled, char *text)
{
    (void)ring;
    (void)labelled;
    const size_t prefix = sizeof "unix:" - 1;
    bool socket =
        label.size >= prefix && smr_is_any_case((samering_text){label.data, prefix}, "unix:");
    size_t size = socket ? label.size - prefix : label.size;
    memcpy(text, socket ? label.data + prefix : label.data, size);
    size_t port = size;
    while (port > 0 && smr_is_digit(text[port - 1])) {
        port--;
    }
    if (!socket && port > 0 && text[port - 1] == ':') {
        text[port - 1] = '\0';
        return size;
    }
    text[size] = '\0';
    return size + 1;
}
