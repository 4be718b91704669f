/* Lines from other formats that would otherwise pass for nodes, and take keys. */
#include "file/lookalikes.h"

const smr_field *smr_option_named(samering_text name)
{
    name.size -= name.data[name.size - 1] == ':';
    const smr_field *option = smr_option_fields;
    while (option->name && !smr_is_any_case(name, option->name)) {
        option++;
    }
    return option->name ? option : NULL;
}

static bool is_all_punctuation(samering_text name)
{
    for (size_t i = 0; i < name.size; i++) {
        if (!name.data[i] || !strchr("-_*+~`|/<>!", name.data[i])) {
            return false;
        }
    }
    return name.size >= 3;
}

const char *smr_other_reading(samering_text name)
{
    if (name.size == 0) {
        return NULL;
    }
    /* Stored files may have nodes with the names of the newer options. */
    const smr_field *option = smr_option_named(name);
    if (option && (option->bit & SMR_PUBLIC_BITS)) {
        return "a setting: write it with =";
    }
    const char *mark = memchr(name.data, '#', name.size);
    if (mark && smr_has_port((samering_text){name.data, (size_t)(mark - name.data)})) {
        return "a name and a comment: put a space before the #";
    }
    if (smr_starts_with(name, smr_text("//")) || smr_starts_with(name, smr_text("--"))) {
        return "a comment: start it with #";
    }
    bool bracketed = name.data[0] == '[' && name.data[name.size - 1] == ']';
    if (is_all_punctuation(name) || (bracketed && !memchr(name.data, ':', name.size))) {
        return "a heading: start it with #";
    }
    if (smr_starts_with(name, smr_text("\xc3\xaf\xc2\xbb\xc2\xbf"))) {
        return "a damaged byte-order mark: delete its three characters";
    }
    return NULL;
}

bool smr_has_port(samering_text name)
{
    samering_text port;
    return smr_host_of(name, &port).size > 0 && port.size > 0;
}
