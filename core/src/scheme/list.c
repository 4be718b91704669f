/* Splits a list of servers into entries, and hands each on as a server. */
#include "base/message.h"
#include "base/secret.h"
#include "base/slice.h"
#include "base/utf8.h"
#include "scheme/entry.h"

static samering_text next_entry(const smr_syntax *syntax, samering_text *rest)
{
    samering_text start = *rest;
    samering_text entry = smr_take(rest, syntax->separators);
    size_t mark = syntax->has_comments ? smr_find_any(entry, "#") : entry.size;
    if (mark < entry.size && (mark == 0 || smr_is_one_of(entry.data[mark - 1], SMR_BLANKS))) {
        *rest = start;
        return smr_head(smr_take(rest, "\n"), mark);
    }
    if (entry.size == 0 || rest->size == 0) {
        return entry;
    }
    char separator = start.data[entry.size];
    if (separator == ',' && syntax->drops_blank_at_comma &&
        smr_is_one_of(*rest->data, SMR_BLANKS)) {
        *rest = smr_from(*rest, 1);
    }
    /* In `host 600` the number belongs to the host, even where blanks separate servers. */
    if (smr_is_one_of(separator, " \t") && !smr_is_digits(entry)) {
        samering_text after = *rest;
        while (after.size && smr_is_one_of(*after.data, " \t")) {
            after = smr_from(after, 1);
        }
        samering_text word = smr_take(&after, syntax->separators);
        if (smr_is_digits(word)) {
            *rest = after;
            entry.size = (size_t)(word.data + word.size - entry.data);
        }
    }
    return entry;
}

/* What is pasted from a document may hold characters that look like blanks, or like nothing. */
static bool is_plain_text(samering_text text)
{
    for (size_t at = 0, size; at < text.size; at += size) {
        uint32_t code;
        size = smr_decode(text, at, &code);
        if (!smr_is_one_of(text.data[at], SMR_BLANKS) &&
            (size == 0 || smr_is_blank(code) || smr_is_invisible(code))) {
            return false;
        }
    }
    return true;
}

static bool ends_in_weight(samering_text address)
{
    smr_take(&address, ":");
    return smr_is_digits(smr_take(&address, ":")) && smr_is_digits(address);
}

typedef struct spelled {
    smr_entry entry;
    char address[SAMERING_MAX_NAME];
    char label[SAMERING_MAX_NAME];
} spelled;

static const char *read_server(const smr_syntax *syntax, samering_text text, spelled *out)
{
    const char *fault = smr_parse_entry(syntax, text, &out->entry);
    if (!is_plain_text(text)) {
        return "holds an invisible character, or is not UTF-8; type it again";
    }
    if (fault) {
        return fault;
    }
    if (syntax->opaque && !syntax->query && smr_contains(out->entry.written, "=") &&
        !smr_contains(text, "://")) {
        return "holds \"=\", but this scheme's list has only names; give weights and labels as "
               "nodes, or in a ring file";
    }
    smr_server *server = &out->entry.server;
    if (syntax->caveat && (server->warning || out->entry.bare.size < out->entry.host.size)) {
        server->warning = syntax->caveat;
    }
    smr_writer address = {out->address, sizeof out->address, 0};
    smr_writer label = {out->label, sizeof out->label, 0};
    smr_write_address(&address, syntax, &out->entry);
    smr_write_hashed(&label, syntax, &out->entry);
    if (address.size == 0 || address.size > address.capacity || label.size > label.capacity ||
        server->shard.size > SAMERING_MAX_NAME) {
        return "must have an address of 1 to 1024 bytes; is a separator missing?";
    }
    server->address = (samering_text){out->address, address.size};
    server->label = (samering_text){out->label, label.size};
    if (smr_contains_any(server->label, SMR_BLANKS)) {
        server->warning = "has a blank beside it, which the client hashes, as its label does, and "
                          "which may keep the client from connecting; delete the blank in both";
    }
    if (syntax->resolves && !smr_contains(server->address, "/") &&
        smr_contains(server->label, "/")) {
        server->warning = "is read as if reverse DNS had no name for it, since the client would "
                          "hash that too; write NAME/IP:port, or /IP:port if it has none";
    }
    if (syntax->opaque && syntax->after_port == SMR_MEANS_REFUSED &&
        ends_in_weight(server->address)) {
        server->warning = "is one name, since this scheme has no host:port:weight; if that is a "
                          "weight, is the scheme right?";
    }
    /* A shard's name is hashed whole, where the same text as an address might lose its port. */
    if (smr_equal(server->label, server->address) &&
        !(syntax->hashes_shard && server->shard.size)) {
        server->label.size = 0;
    }
    return NULL;
}

samering_status smr_read_servers(const smr_syntax *syntax, samering_text list,
                                 smr_server_visitor *visit, void *context, samering_error *error)
{
    syntax = syntax ? syntax : &smr_plain_syntax;
    syntax = syntax->of_lists && smr_contains(list, ",") ? syntax->of_lists : syntax;
    bool has_urls = smr_contains(list, "://");
    size_t count = 0;
    for (samering_text rest = list; rest.size;) {
        samering_text text = next_entry(syntax, &rest);
        if (smr_trim(text).size == 0) {
            continue;
        }
        count++;
        spelled read;
        const char *fault = read_server(syntax, text, &read);
        if (!fault && has_urls && smr_contains(text, "@") && !smr_contains(text, "://")) {
            fault = "looks like the end of a URL whose password holds a separator; percent-encode "
                    "the password";
        }
        if (fault) {
            /* A password with a separator in it lies in several entries, so none is shown. */
            bool hidden = smr_may_hold_secret(list);
            samering_text shown = hidden ? read.entry.culprit : smr_trim(text);
            const char *opening = hidden ? " (at " : " (";
            return smr_invalid(error, "server %zu%s%s%s %s", count, shown.size ? opening : "",
                               shown.size ? smr_quote(shown).text : "", shown.size ? ")" : "",
                               fault);
        }
        SMR_TRY(visit(context, &read.entry.server, error));
    }
    return SAMERING_OK;
}
