#include "base/secret.h"

#include "base/slice.h"

static bool names_a_secret(samering_text parameters)
{
    return smr_contains(parameters, "pass") || smr_contains(parameters, "auth");
}

void smr_write_public(smr_writer *writer, samering_text text, const char *mask)
{
    size_t at_sign = smr_find_last(text, '@');
    samering_text before = smr_head(text, at_sign);
    /* Neither `cache@host` nor Redis Cluster's `host:6379@16379` holds a password. */
    bool credentials = at_sign < text.size && smr_contains(before, ":") &&
                       !smr_is_digits(smr_from(text, at_sign + 1));
    size_t query = smr_find_any(text, "?");
    bool secret_query = names_a_secret(smr_from(text, query));
    size_t end = secret_query ? query : text.size;
    size_t start = 0;
    if (credentials) {
        size_t slashes = smr_find_text(before, "://");
        start = at_sign + 1;
        smr_write(writer, smr_head(text, slashes < before.size ? smr_min(slashes + 3, end) : 0));
        smr_write_string(writer, mask);
        smr_write_string(writer, *mask ? "@" : "");
    }
    smr_write(writer, smr_from(smr_head(text, end), start));
    if (secret_query && *mask) {
        smr_write_string(writer, "?");
        smr_write_string(writer, mask);
    }
}

bool smr_may_hold_secret(samering_text text)
{
    return smr_contains(text, "@") || names_a_secret(text);
}
