#include "file/file_doubts.h"

#include "file/lookalikes.h"
#include "file/read.h"

/* The release that had no such option took `seed 5` for a node, so it still is one. */
static samering_status doubt_option_names(const smr_listing *listing, const smr_scheme *scheme,
                                          smr_draft *draft, samering_error *error)
{
    for (size_t i = 0; i < draft->count; i++) {
        const smr_node *node = &draft->nodes[i];
        const smr_field *option = smr_option_named(node->plain.name);
        if (option && (option->bit & scheme->options & ~(unsigned)SMR_PUBLIC_BITS) &&
            !node->plain.label.size) {
            SMR_TRY(smr_warn(&draft->warnings, error,
                             "%s%s is read as a node; write a setting with =",
                             smr_place_in_file(listing->path, node->line).text,
                             smr_quote(node->plain.name).text));
        }
    }
    return SAMERING_OK;
}

static bool looks_like_title(const smr_listing *listing, const smr_draft *draft)
{
    for (size_t i = 1; i < draft->count; i++) {
        if (!(draft->nodes[i].given & SAMERING_WEIGHT) &&
            !smr_has_port(draft->nodes[i].plain.name)) {
            return false;
        }
    }
    return listing->first_is_lone_word && draft->count > 1;
}

samering_status smr_doubt_file(const smr_listing *listing, const smr_scheme *scheme,
                               smr_draft *draft, samering_error *error)
{
    if (looks_like_title(listing, draft)) {
        SMR_TRY(smr_warn(&draft->warnings, error,
                         "%s%s is read as a node, but has no weight or port as the others do; "
                         "start a title with #, or put a name in double quotes",
                         smr_place_in_file(listing->path, draft->nodes->line).text,
                         smr_quote(draft->nodes->plain.name).text));
    }
    if (listing->hidden_text_line) {
        SMR_TRY(smr_warn(&draft->warnings, error,
                         "%sthe quoted name starts or ends with a blank, or holds an invisible "
                         "character, and that is hashed; delete it, or write it as an escape",
                         smr_place_in_file(listing->path, listing->hidden_text_line).text));
    }
    if (listing->weight_in_name_line && scheme->weight_after_port) {
        SMR_TRY(smr_warn(&draft->warnings, error,
                         "%shost:port:weight is read as one name; put a space before the weight, "
                         "or the name in double quotes",
                         smr_place_in_file(listing->path, listing->weight_in_name_line).text));
    }
    if (listing->ends_in_weight && scheme->drops_last_digit) {
        SMR_TRY(
            smr_warn(&draft->warnings, error,
                     "%sthe file has no final newline, so libketama would drop the last digit "
                     "of this weight and place keys differently; add the newline",
                     smr_place_in_file(listing->path, draft->nodes[draft->count - 1].line).text));
    }
    return doubt_option_names(listing, scheme, draft, error);
}
