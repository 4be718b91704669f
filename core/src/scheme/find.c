/* From a name to a scheme, or to those that the name brings to mind. */
#include "base/writer.h"
#include "scheme/scheme.h"

enum { MOST_TO_LIST = 8, SHORTEST_CLUE = 2 };

const char *samering_scheme_at(size_t index)
{
    return smr_scheme_at(index) ? smr_scheme_at(index)->name : NULL;
}

static const char *name_at(const void *unused, size_t index)
{
    (void)unused;
    return samering_scheme_at(index);
}

/* Whether a word of the text starts with the clue, in any letter case. */
static bool mentions(const char *text, const char *clue)
{
    for (size_t at = 0; text[at]; at++) {
        size_t same = 0;
        while (clue[same] && smr_lower(text[at + same]) == smr_lower(clue[same])) {
            same++;
        }
        if (!clue[same] && (at == 0 || strchr(" (-/_:", text[at - 1]))) {
            return true;
        }
    }
    return false;
}

static smr_phrase suggest(const char *name)
{
    smr_phrase phrase;
    smr_writer out = {phrase.text, sizeof phrase.text, 0};
    const char *misspelt = smr_nearest_name(smr_text(name), 1, name_at, NULL);
    const smr_scheme *scheme;
    size_t listed = 0;
    for (size_t i = 0; strlen(name) >= SHORTEST_CLUE && (scheme = smr_scheme_at(i)); i++) {
        if ((scheme->name == misspelt || mentions(scheme->name, name) ||
             mentions(scheme->matches, name)) &&
            listed++ < MOST_TO_LIST) {
            smr_write_string(&out, listed > 1 ? " or " : "did you mean ");
            smr_write_quoted(&out, smr_text(scheme->name));
        }
    }
    const char *nearest = listed ? NULL : smr_nearest_name(smr_text(name), 3, name_at, NULL);
    if (nearest) {
        smr_write_string(&out, "did you mean ");
        smr_write_quoted(&out, smr_text(nearest));
    }
    smr_write_string(&out, out.size ? "? " : "");
    if (!misspelt) {
        smr_write_string(&out, "`samering schemes WORD` finds one by its client or language");
    }
    out.size -= misspelt != NULL;
    smr_end_string(&out);
    return phrase;
}

samering_status smr_find_scheme(const char *name, const smr_scheme **scheme, samering_error *error)
{
    for (size_t i = 0; (*scheme = smr_scheme_at(i)); i++) {
        if (strcmp(name, (*scheme)->name) == 0) {
            return SAMERING_OK;
        }
    }
    return smr_invalid_on(error, smr_about_option(SAMERING_SCHEME), "unknown scheme %s; %s",
                          smr_quote(smr_text(name)).text, suggest(name).text);
}
