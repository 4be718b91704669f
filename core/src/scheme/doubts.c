/* Names that are hashed as given, but were probably meant as a client's server setting. */
#include "base/slice.h"
#include "base/utf8.h"
#include "scheme/entry.h"

const char *const smr_doubt_reasons[] = {
    [SMR_DOUBT_PADDED] = "starts or ends with a blank, which is hashed",
    [SMR_DOUBT_LIST] = "looks like a list of servers, but is one node",
    [SMR_DOUBT_PARAMETERS] = "has a URL's parameters, which are hashed with it",
    [SMR_DOUBT_SETTING] = "holds a weight or another setting",
    [SMR_DOUBT_NO_PORT] = "has no port, which this scheme's client would add",
    [SMR_DOUBT_UNRESOLVED] =
        "lacks the IP address that this scheme's client hashes, as in cache1/192.0.2.1:11211",
    [SMR_DOUBT_DOMAIN] = "is a host's name, but this scheme's client hashes its IP address",
    [SMR_DOUBT_ESCAPED] = "has a quote or a backslash, which this scheme's client would escape",
    [SMR_DOUBT_OTHER_TEXT] = "is not the text that this scheme's client hashes for that server",
};

/* Letters, digits and the marks of host:port, which is all that most names hold. */
static bool is_simple(samering_text name)
{
    for (size_t i = 0; i < name.size; i++) {
        char byte = smr_lower(name.data[i]);
        if (!(byte >= 'a' && byte <= 'z') && !(byte >= '-' && byte <= ':') && byte != '_') {
            return false;
        }
    }
    return true;
}

static bool is_padding(samering_text name, size_t at)
{
    uint32_t code;
    return smr_decode(name, at, &code) &&
           (smr_is_blank(code) || smr_is_control(code) || code == 0xfeff);
}

static bool is_padded(samering_text name)
{
    size_t last = name.size - 1;
    while (last > 0 && (name.data[last] & 0xc0) == 0x80) {
        last--;
    }
    return is_padding(name, 0) || is_padding(name, last);
}

/* As opposed to a word such as `cache1`, which could as well be a shard's name. */
static bool is_address(samering_text word)
{
    size_t mark = smr_find_any(word, ".:/");
    return mark + 1 < word.size || smr_is(word, "localhost");
}

/* Such as `cache.example.com:80`. A name without dots could be anything. */
static bool is_domain_name(samering_text name)
{
    samering_text port;
    samering_text host = smr_host_of(name, &port);
    return is_simple(host) && !smr_contains_any(host, ":/") && smr_contains(host, ".") &&
           !smr_is_digits(smr_from(host, smr_find_last(host, '.') + 1));
}

/* Two addresses, or single words between commas. Not `rack 1, shelf 2`, nor a Python tuple. */
static bool is_list(samering_text name)
{
    size_t addresses = 0;
    for (samering_text rest = name; rest.size;) {
        addresses += is_address(smr_take(&rest, ",;" SMR_BLANKS));
    }
    bool single_words = smr_contains(name, ",");
    for (samering_text rest = name; single_words && rest.size;) {
        single_words = !smr_contains_any(smr_trim(smr_take(&rest, ",")), "(=" SMR_BLANKS);
    }
    return addresses >= 2 || single_words;
}

/* `host:port` stands for a URL, and not for an id of the user's, only on a port like Redis's. */
static bool has_usual_port(const smr_syntax *syntax, samering_text port)
{
    samering_text usual = smr_text(syntax->default_port);
    return port.size == usual.size && smr_starts_with(port, smr_head(usual, 2));
}

/* Whether the name can only be meant as one of this client's addresses. */
static bool is_for_client(const smr_syntax *syntax, const smr_entry *entry)
{
    if (syntax->name.host && !syntax->opaque) {
        /* An id ends with a db that the socket's URL does not have. */
        bool is_id = smr_is_digits(smr_from(entry->path, smr_find_last(entry->path, '/') + 1));
        return entry->prefix.size ? !is_id
                                  : entry->path.size || has_usual_port(syntax, entry->port);
    }
    /* A single letter is a placeholder under any scheme. */
    return syntax->takes_any_name ? is_address(entry->written) : entry->written.size > 1;
}

static smr_doubt doubt_entry(const smr_syntax *syntax, samering_text name, const smr_entry *entry,
                             smr_writer *writer)
{
    const smr_server *server = &entry->server;
    if (server->has_weight || server->warning || server->down || server->shard.size) {
        return is_address(entry->written) ? SMR_DOUBT_SETTING : SMR_NO_DOUBT;
    }
    smr_write_hashed(writer, syntax, entry);
    writer->size = smr_min(writer->size, writer->capacity);
    samering_text hashed = {writer->buffer, writer->size};
    if (hashed.size == 0 || smr_equal(hashed, name) || !is_for_client(syntax, entry)) {
        return SMR_NO_DOUBT;
    }
    if (!smr_equal(entry->host, name) || !smr_starts_with(hashed, name)) {
        return SMR_DOUBT_OTHER_TEXT;
    }
    return syntax->cuts_default_port ? SMR_NO_DOUBT : SMR_DOUBT_NO_PORT;
}

smr_doubt smr_doubt_name(const smr_syntax *syntax, samering_text name, smr_writer *hashed)
{
    syntax = syntax ? syntax : &smr_plain_syntax;
    if (syntax->hashes_ip && is_domain_name(name)) {
        return SMR_DOUBT_DOMAIN;
    }
    if (syntax->escaped && smr_contains_any(name, syntax->escaped)) {
        return SMR_DOUBT_ESCAPED;
    }
    if (is_simple(name)) {
        /* Most clients hash a plain host:port as it is, and that needs no parsing. */
        samering_text port = name;
        bool plain = !smr_contains(smr_take(&port, ":"), "/") && smr_is_digits(port);
        if (syntax->opaque || (plain && !syntax->resolves && !syntax->name.host)) {
            return SMR_NO_DOUBT;
        }
    } else if (is_padded(name)) {
        return SMR_DOUBT_PADDED;
    } else if (is_list(name)) {
        return SMR_DOUBT_LIST;
    }
    /* A client hashes an IPv6 host without its brackets, and then the colons tell nothing. */
    bool bare_ipv6 = smr_contains(name, "::") && !smr_contains(name, "[");
    smr_entry entry;
    const char *fault = bare_ipv6 ? "" : smr_parse_entry(syntax, name, &entry);
    if (fault == smr_unresolved && is_address(name) && !smr_contains(name, "/")) {
        return SMR_DOUBT_UNRESOLVED;
    }
    smr_doubt doubt = fault ? SMR_NO_DOUBT : doubt_entry(syntax, name, &entry, hashed);
    bool hashes_parameters = !fault && syntax->query && syntax->hashed.host;
    if (!doubt && !hashes_parameters &&
        smr_contains(smr_from(name, smr_find_any(name, "?")), "=")) {
        return SMR_DOUBT_PARAMETERS;
    }
    return doubt;
}
