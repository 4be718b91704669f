/* The text that each original hashes for a node. */
#include "base/number.h"
#include "base/slice.h"
#include "base/writer.h"
#include "scheme/scheme.h"

/* Cuts `*rest` at its first colon, and gives what was before that; else gives all of it. */
static samering_text up_to_colon(samering_text *rest, bool *found)
{
    samering_text all = *rest;
    const char *colon = memchr(all.data, ':', all.size);
    size_t size = colon ? (size_t)(colon - all.data) : all.size;
    *found = colon != NULL;
    *rest = (samering_text){all.data + size + *found, all.size - size - *found};
    return (samering_text){all.data, size};
}

/* node-hashring splits at every colon and takes the second part for the port, so it
 * never cuts an IPv6 address. */
static samering_text without_default_port(samering_text label, uint32_t default_port)
{
    bool found;
    double port;
    samering_text rest = label;
    samering_text host = up_to_colon(&rest, &found);
    return smr_parse_number(up_to_colon(&rest, &found), &port) && port == default_port ? host
                                                                                       : label;
}

static samering_text without_11211(samering_text label)
{
    samering_text port;
    samering_text host = smr_host_of(label, &port);
    return smr_is(port, "11211") ? host : label;
}

/* Host, NUL, port. A socket's path is all host. */
static void write_as_nginx(smr_writer *out, samering_text label)
{
    const size_t prefix = sizeof "unix:" - 1;
    samering_text port = {0};
    if (label.size >= prefix && smr_is_any_case((samering_text){label.data, prefix}, "unix:")) {
        label = (samering_text){label.data + prefix, label.size - prefix};
    } else if (label.data[label.size - 1] == ':') {
        label.size--;
    } else {
        label = smr_host_of(label, &port);
    }
    smr_write(out, label);
    smr_write(out, (samering_text){"", 1});
    smr_write(out, port);
}

/* Of host:port:instance, the instance, or how Python prints the pair of host and instance. */
static void write_as_carbon(smr_writer *out, samering_text label, bool pair)
{
    bool found;
    const char *bracket = label.data[0] == '[' ? memchr(label.data, ']', label.size) : NULL;
    size_t skipped = bracket ? (size_t)(bracket - label.data) : 0;
    samering_text rest = {label.data + skipped, label.size - skipped};
    samering_text host = up_to_colon(&rest, &found);
    up_to_colon(&rest, &found);
    if (pair) {
        smr_write_string(out, "('");
        smr_write(out, bracket ? (samering_text){label.data + 1, skipped - 1} : host);
        smr_write_string(out, found ? "', '" : "', ");
    }
    smr_write(out, found ? rest : smr_text("None"));
    smr_write_string(out, !pair ? "" : found ? "')" : ")");
}

/* Eight groups of four lower-case digits, in brackets. */
static void write_ipv6_in_full(smr_writer *out, samering_text host)
{
    char full[] = "[0000:0000:0000:0000:0000:0000:0000:0000]";
    samering_text after = smr_from(host, smr_find_text(host, "::"));
    samering_text before = smr_head(host, host.size - after.size);
    size_t groups_after = 0;
    for (samering_text rest = after; smr_take_word(&rest, "[:]").size;) {
        groups_after++;
    }
    for (size_t place = 0; place < 8; place++) {
        samering_text group = smr_take_word(place + groups_after < 8 ? &before : &after, "[:]");
        for (size_t i = 0; i < smr_min(group.size, 4); i++) {
            full[5 * place + 4 - i] = smr_lower(group.data[group.size - 1 - i]);
        }
    }
    smr_write_string(out, full);
}

static void write_as_kong(smr_writer *out, samering_text label)
{
    samering_text port = {0};
    bool is_ipv6 = smr_contains(smr_from(label, smr_find_any(label, ":") + 1), ":") &&
                   label.size < sizeof "[0000:0000:0000:0000:0000:0000:0000:0000]:65535";
    samering_text host = is_ipv6 && label.data[0] != '[' ? label : smr_host_of(label, &port);
    (is_ipv6 ? write_ipv6_in_full : smr_write)(out, host);
    smr_write_string(out, ":");
    smr_write(out, port.size ? port : smr_text("8000"));
}

samering_text smr_hashed_text(const smr_options *options, const samering_node *node,
                              char room[SMR_LONGEST_TEXT])
{
    samering_text label = node->label.size ? node->label : node->name;
    smr_writer out = {room, SMR_LONGEST_TEXT, 0};
    switch (options->spelling) {
    case SMR_WITHOUT_11211:
        return without_11211(label);
    case SMR_AS_TWEMPROXY:
        return node->label.size ? label : without_11211(label);
    case SMR_AS_NGINX:
        write_as_nginx(&out, label);
        break;
    case SMR_COLONS_AS_NULS:
        for (; out.size < label.size; out.size++) {
            room[out.size] = (char)(label.data[out.size] == ':' ? '\0' : label.data[out.size]);
        }
        break;
    case SMR_AS_CARBON:
    case SMR_CARBON_INSTANCE:
        write_as_carbon(&out, label, options->spelling == SMR_AS_CARBON);
        break;
    case SMR_AS_KONG:
        write_as_kong(&out, label);
        break;
    default:
        return options->default_port ? without_default_port(label, options->default_port) : label;
    }
    return (samering_text){room, out.size};
}
