/* Hash tags, in each client's dialect. */
#include "base/utf8.h"
#include "scheme/scheme.h"

static const char *first_of(const char *from, const char *end, char byte)
{
    return from < end ? memchr(from, byte, (size_t)(end - from)) : NULL;
}

static const char *last_of(const char *from, const char *end, char byte)
{
    while (end > from) {
        if (*--end == byte) {
            return end;
        }
    }
    return NULL;
}

static bool ends_java_line(samering_text key, size_t at)
{
    uint32_t code;
    return smr_decode(key, at, &code) &&
           (code == '\n' || code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029);
}

/* Jedis finds it by the pattern \{(.+?)\}, so the tag of "{}a}" is "}a", and none spans lines. */
static samering_text jedis_tag(const char *tag, samering_text key)
{
    size_t start = 0; /* past the opening byte, once there is one */
    for (size_t at = 0; at < key.size; at++) {
        if (start == 0) {
            start = key.data[at] == tag[0] ? at + 1 : 0;
        } else if (key.data[at] == tag[1] && at > start) {
            return (samering_text){key.data + start, at - start};
        } else if (ends_java_line(key, at)) {
            start = 0;
        }
    }
    return key;
}

samering_text smr_tagged_part(const smr_options *options, samering_text key)
{
    if (key.size < 2) {
        return key;
    }
    const char *tag = options->hash_tag;
    if (options->tag_rule == SMR_PATTERN_TAG) {
        return jedis_tag(tag, key);
    }
    const char *end = key.data + key.size;
    const char *open;
    const char *close;
    if (options->tag_rule == SMR_LAST_TAG) {
        /* django-redis finds it by a pattern that does not look past the first line. */
        const char *newline = first_of(key.data, end, '\n');
        close = last_of(key.data, newline ? newline : end, tag[1]);
        open = close ? last_of(key.data, close, tag[0]) : NULL;
    } else {
        open =
            first_of(key.data, options->tag_rule == SMR_LEADING_TAG ? key.data + 1 : end, tag[0]);
        close = open ? first_of(open + 1, end, tag[1]) : NULL;
    }
    if (!open || !close) {
        return key;
    }
    samering_text inside = {open + 1, (size_t)(close - open - 1)};
    bool may_be_empty =
        options->tag_rule == SMR_FIRST_TAG_EVEN_EMPTY || options->tag_rule == SMR_LAST_TAG;
    return inside.size || may_be_empty ? inside : key;
}
