/* Takes one entry apart, as its row of syntax allows. Each step gives NULL or the fault. */
#include "scheme/entry.h"

#include "base/number.h"
#include "base/secret.h"
#include "base/slice.h"

const char smr_unresolved[] =
    "needs a look-up, since this client hashes the host's name with its IPv4 address; write "
    "both, as cache1/192.0.2.1:11211";

/* Some clients read 010 as eight and some as ten, so it is no number here. */
static bool read_whole(samering_text text, double least, double most, double *number)
{
    return smr_is_digits(text) && (text.size == 1 || text.data[0] != '0') &&
           smr_parse_number(text, number) && *number >= least && *number <= most;
}

static const char *apply(smr_meaning meaning, samering_text value, smr_entry *entry)
{
    smr_server *server = &entry->server;
    double number;
    switch (meaning) {
    case SMR_MEANS_REFUSED:
        return "has a part that this scheme's client does not take, or that changes placement and "
               "cannot be read; leave it out, or give the nodes to a ring one by one";
    case SMR_MEANS_NOTHING:
        break;
    case SMR_MEANS_WEIGHT:
    case SMR_MEANS_UNUSED_WEIGHT:
        if (server->has_weight || !read_whole(value, 0, UINT32_MAX, &number)) {
            return "must have one weight at most, a whole number with no leading 0; is a "
                   "separator missing?";
        }
        if (meaning == SMR_MEANS_WEIGHT) {
            server->weight = number;
            server->has_weight = true;
        } else if (number > 1) {
            server->warning = "has a weight that the client ignores, so it is left out";
        }
        break;
    case SMR_MEANS_DB:
        if (!read_whole(value, 0, INT32_MAX, &number)) {
            return "must have a whole number as its db, with no leading 0";
        }
        entry->db = entry->db.size ? entry->db : value;
        break;
    case SMR_MEANS_ID:
        if (!read_whole(value, 1, INT32_MAX, &number)) {
            return "must have a whole number from 1 as its id";
        }
        server->id = (uint32_t)number;
        break;
    case SMR_MEANS_SHARD:
        server->shard = value;
        break;
    case SMR_MEANS_DOWN:
        server->down = true;
        break;
    case SMR_MEANS_DOWN_REHASHED:
        server->down = true;
        server->warning = "is down, and its keys may go to other servers than the proxy picks; "
                          "all other keys agree";
        break;
    case SMR_MEANS_BACKUP:
        server->down = true;
        server->warning = "is a backup, so it is marked down, as while any other server is up";
        break;
    case SMR_MEANS_ABSENT:
        server->left_out = true;
        server->warning = "is a backup or disabled, and gets no keys, so it is left out";
        break;
    }
    return NULL;
}

static const char *read_parameters(const smr_parameter *known, samering_text rest,
                                   const char *separators, smr_entry *entry)
{
    const char *fault = NULL;
    for (samering_text value; !fault && (value = smr_take_word(&rest, separators)).size;) {
        samering_text name = smr_take(&value, "=");
        const smr_parameter *parameter = known;
        while (parameter->name && !smr_is(name, parameter->name)) {
            parameter++;
        }
        if (parameter->takes_next_word) {
            value = smr_take_word(&rest, separators);
        }
        /* An escape could spell any name. */
        fault =
            apply(smr_contains(name, "%") ? SMR_MEANS_REFUSED : parameter->meaning, value, entry);
        entry->culprit = smr_text(fault && parameter->name ? parameter->name : "");
    }
    return fault;
}

/* `rest` is what follows the host's or the path's colon. */
static const char *read_numbers(const smr_syntax *syntax, samering_text rest, smr_entry *entry)
{
    bool socket = entry->path.size > 0;
    if (socket && !syntax->socket_has_port) {
        return apply(syntax->after_port, rest, entry);
    }
    bool more = smr_contains(rest, ":");
    double port;
    entry->port = smr_take(&rest, ":");
    if (!read_whole(entry->port, socket ? 0 : 1, UINT16_MAX, &port)) {
        return "must have a port from 1 to 65535, with no leading 0, after its host's colon";
    }
    return more ? apply(syntax->after_port, rest, entry) : NULL;
}

static const char *read_socket(const smr_syntax *syntax, samering_text text, smr_entry *entry)
{
    bool has_numbers = syntax->socket_has_port || syntax->after_port != SMR_MEANS_REFUSED;
    entry->path = smr_head(text, has_numbers ? smr_find_any(text, ":") : text.size);
    if (entry->path.size == 0 || (smr_contains(entry->prefix, "//") && text.data[0] != '/')) {
        return "must have its socket's whole path, as unix:///run/cache.sock";
    }
    return entry->path.size < text.size
               ? read_numbers(syntax, smr_from(text, entry->path.size + 1), entry)
               : NULL;
}

static size_t host_size(const smr_syntax *syntax, samering_text text)
{
    if (smr_starts_with(text, smr_text("["))) {
        return smr_min(smr_find_any(text, "]") + 1, text.size);
    }
    size_t first = smr_find_any(text, ":");
    if (!syntax->bare_ipv6 ||
        !(smr_contains(text, "::") || text.size - first > sizeof ":65535:65535")) {
        return first;
    }
    size_t last = smr_find_last(text, ':');
    return syntax->after_port == SMR_MEANS_REFUSED ? last
                                                   : smr_find_last(smr_head(text, last), ':');
}

static samering_text without_brackets(samering_text host)
{
    bool bracketed = host.size >= 2 && host.data[0] == '[' && host.data[host.size - 1] == ']';
    return bracketed ? (samering_text){host.data + 1, host.size - 2} : host;
}

static bool is_ipv4(samering_text text)
{
    double number;
    for (int i = 0; i < 3; i++) {
        if (!read_whole(smr_take(&text, "."), 0, UINT8_MAX, &number)) {
            return false;
        }
    }
    return read_whole(text, 0, UINT8_MAX, &number);
}

static const char *read_host(const smr_syntax *syntax, samering_text text, smr_entry *entry)
{
    entry->host = smr_head(text, host_size(syntax, text));
    samering_text rest = smr_from(text, entry->host.size);
    samering_text host = entry->bare = without_brackets(entry->host);
    size_t slash = smr_find_last(host, '/');
    if (syntax->resolves && slash < host.size) {
        host = smr_from(host, slash + 1);
    }
    if (host.size == 0 || smr_contains_any(entry->host, "@#=&,;{}") ||
        smr_contains_any(host, "/[]") || (rest.size && rest.data[0] != ':')) {
        return "is not a host and a port as this scheme's client spells them";
    }
    const char *fault = rest.size ? read_numbers(syntax, smr_from(rest, 1), entry) : NULL;
    return !fault && syntax->resolves && !is_ipv4(host) ? smr_unresolved : fault;
}

static const char *read_address(const smr_syntax *syntax, samering_text text, smr_entry *entry)
{
    for (const char *const *prefix = syntax->prefixes; prefix && *prefix; prefix++) {
        if (entry->prefix.size == 0 && smr_starts_with(text, smr_text(*prefix))) {
            entry->prefix = smr_text(*prefix);
        }
    }
    text = smr_from(text, entry->prefix.size);
    samering_text query = smr_from(text, smr_find_any(text, "?"));
    text.size -= query.size;
    bool url = smr_contains(entry->prefix, "//");
    const char *fault = NULL;
    if (entry->prefix.size == 0 && smr_contains(text, "://")) {
        return "is a kind of URL that this scheme's client does not take; is the scheme right?";
    }
    if (smr_starts_with(entry->prefix, smr_text("unix")) ||
        (!url && !syntax->resolves && smr_starts_with(text, smr_text("/")))) {
        fault = read_socket(syntax, text, entry);
    } else {
        samering_text db = text;
        text = url ? smr_take(&db, "/") : text;
        size_t at_sign = smr_find_last(text, '@');
        bool credentials = at_sign < text.size && (url || syntax->bare_credentials);
        fault = read_host(syntax, smr_from(text, credentials ? at_sign + 1 : 0), entry);
        fault = !fault && url && db.size ? apply(SMR_MEANS_DB, db, entry) : fault;
    }
    if (fault || query.size == 0) {
        return fault;
    }
    /* With no prefix, a client that knows no URLs just stops reading at the port's end. */
    bool skipped = entry->port.size && !smr_contains(query, ":");
    return syntax->query && (entry->prefix.size || skipped)
               ? read_parameters(syntax->query, smr_from(query, 1), "&", entry)
               : apply(SMR_MEANS_REFUSED, query, entry);
}

const char *smr_parse_entry(const smr_syntax *syntax, samering_text text, smr_entry *entry)
{
    *entry = (smr_entry){.padded = text};
    samering_text word = smr_take_word(&text, SMR_BLANKS);
    if (syntax->keyword && smr_is(word, syntax->keyword)) {
        if (syntax->name_comes_first) {
            entry->server.shard = smr_take_word(&text, SMR_BLANKS);
        }
        word = smr_take_word(&text, SMR_BLANKS);
    } else if (syntax->name_comes_first) {
        return "must be a line such as `server web1 192.0.2.1:80`; `samering import` reads a whole "
               "configuration";
    }
    entry->written = word;
    if (word.size == 0 || smr_contains_any(word, "\"'")) {
        return "must have an address, with no quote marks";
    }
    const char *fault = syntax->opaque ? NULL : read_address(syntax, word, entry);
    text = smr_trim(text);
    if (fault || text.size == 0) {
        return fault;
    }
    if (syntax->words) {
        return read_parameters(syntax->words, text, SMR_BLANKS, entry);
    }
    if (syntax->after_blank == SMR_MEANS_REFUSED || smr_contains_any(text, SMR_BLANKS "\"'")) {
        return "has more after a blank than this scheme's client takes; is a separator missing?";
    }
    return apply(syntax->after_blank, text, entry);
}

/* ---- Putting it together again ---- */

/* A part at either end of the entry takes along the blanks there. */
static samering_text with_blanks(samering_text part, samering_text padded)
{
    samering_text entry = smr_trim(padded);
    const char *start = part.data == entry.data ? padded.data : part.data;
    const char *end = part.data + part.size;
    end = end == entry.data + entry.size ? padded.data + padded.size : end;
    return (samering_text){start, (size_t)(end - start)};
}

static samering_text part_named(samering_text name, const smr_syntax *syntax,
                                const smr_entry *entry)
{
    if (smr_is(name, "port")) {
        return entry->port.size ? entry->port : smr_text(syntax->default_port);
    }
    if (smr_is(name, "scheme")) {
        samering_text prefix = entry->prefix.size ? entry->prefix : smr_text(*syntax->prefixes);
        return smr_take(&prefix, ":");
    }
    if (smr_is(name, "db")) {
        return entry->db.size ? entry->db : smr_text("0");
    }
    return smr_is(name, "bare")      ? entry->bare
           : smr_is(name, "path")    ? entry->path
           : smr_is(name, "written") ? entry->written
                                     : entry->host;
}

static void spell(smr_writer *writer, const smr_spelling *spelling, bool keeps_blanks,
                  const smr_syntax *syntax, const smr_entry *entry)
{
    const char *template = entry->path.size                      ? spelling->socket
                           : entry->prefix.size && spelling->url ? spelling->url
                                                                 : spelling->host;
    template = template ? template : entry->path.size ? "{path}" : "{host}:{port}";
    for (samering_text rest = smr_text(template); rest.size;) {
        samering_text literal = smr_head(rest, smr_find_any(rest, "{<>"));
        smr_write(writer, literal);
        char mark = rest.data[literal.size];
        rest = smr_from(rest, literal.size + 1);
        if (mark == '<' && (entry->db.size == 0 || smr_is(entry->db, "0"))) {
            smr_take(&rest, ">");
        }
        if (mark != '{') {
            continue;
        }
        samering_text name = smr_take(&rest, "}");
        if (smr_is(name, "public")) {
            smr_write_public(writer, entry->written, "");
            continue;
        }
        smr_write_string(writer,
                         smr_is(name, "resolved") && !smr_contains(entry->host, "/") ? "/" : "");
        samering_text part = part_named(name, syntax, entry);
        smr_write(writer,
                  keeps_blanks && !smr_is(name, "port") ? with_blanks(part, entry->padded) : part);
    }
}

void smr_write_address(smr_writer *writer, const smr_syntax *syntax, const smr_entry *entry)
{
    spell(writer, &syntax->name, false, syntax, entry);
}

void smr_write_hashed(smr_writer *writer, const smr_syntax *syntax, const smr_entry *entry)
{
    if (syntax->hashes_shard && entry->server.shard.size) {
        smr_write(writer, entry->server.shard);
    } else if (syntax->hashed.host) {
        spell(writer, &syntax->hashed, syntax->hashes_blanks, syntax, entry);
    }
}
