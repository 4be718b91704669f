#include "file/load.h"

#include "base/slice.h"
#include "file/file_doubts.h"
#include "file/formats.h"

static samering_status report_at(const smr_listing *listing, size_t line,
                                 const samering_error *fault, samering_error *error)
{
    /* Advice on mending one line would only help such a file to load, and be misread. */
    if (listing->other_format && fault->status == SAMERING_INVALID && line) {
        return smr_invalid(error, "%sthis looks like %s",
                           smr_place_in_file(listing->path, line).text, listing->other_format);
    }
    /* The line takes the place of the index in `nodes[2] "name": ...`. */
    bool indexed = strncmp(fault->message, "nodes[", strlen("nodes[")) == 0;
    const char *after_index = indexed ? strchr(fault->message, ']') : NULL;
    smr_report(error, fault->status, smr_about_option(fault->option), "%s%s%s",
               smr_place_in_file(listing->path, line).text, after_index ? "node" : "",
               after_index ? after_index + 1 : fault->message);
    return fault->status;
}

samering_status smr_locate_fault(const smr_listing *listing, const smr_draft *draft,
                                 const samering_error *fault, samering_error *error)
{
    bool of_node = fault->node != SAMERING_NONE && (size_t)fault->node < draft->count;
    size_t line = of_node         ? draft->nodes[fault->node].line
                  : fault->option ? listing->option_lines[smr_log2(fault->option)]
                                  : 0;
    return report_at(listing, line, fault, error);
}

/* Such as `Unauthorized`, `Error 503` or `503`. One letter is a placeholder. */
static bool is_lone_word(const smr_listing *listing, const smr_draft *draft)
{
    const samering_node *node = &draft->nodes->plain;
    size_t letters = 0;
    for (size_t i = 0; i < node->name.size; i++) {
        letters += smr_lower(node->name.data[i]) >= 'a' && smr_lower(node->name.data[i]) <= 'z';
    }
    return draft->count == 1 && !listing->has_settings && !node->label.size &&
           node->name.size > 1 && (letters == node->name.size || smr_is_digits(node->name));
}

/* What a failed deploy leaves behind may well be a valid file. */
static samering_status check_followed(const smr_listing *listing, const smr_draft *draft,
                                      samering_error *error)
{
    smr_phrase place = smr_place_in_file(listing->path, 0);
    if (listing->other_format) {
        return smr_invalid(error, "%sthis looks like %s", place.text, listing->other_format);
    }
    if (draft->count == 0) {
        return smr_invalid(error,
                           "%sthe file lists no node; write it whole, then rename it into place",
                           place.text);
    }
    if (is_lone_word(listing, draft)) {
        return smr_invalid(error,
                           "%sthe file holds only %s, which looks like an error message; if it is "
                           "a node, name the scheme too",
                           place.text, smr_quote(draft->nodes->plain.name).text);
    }
    return SAMERING_OK;
}

samering_status smr_read_listing(samering_text file, const smr_options *overrides,
                                 const smr_platform *platform, smr_listing *listing,
                                 smr_draft *draft, smr_settings *settings, samering_error *error)
{
    smr_scanner scanner = {0};
    samering_error fault;
    samering_status status = smr_transcode(file, &platform->allocator, &scanner, &fault);
    if (status == SAMERING_OK) {
        listing->other_format = smr_other_format((samering_text){scanner.text, scanner.size});
        status = smr_parse(&scanner, listing, draft, &fault);
    }
    smr_release(&platform->allocator, scanner.text);
    if (status != SAMERING_OK) {
        return report_at(listing, scanner.line, &fault, error);
    }
    SMR_TRY(listing->is_followed ? check_followed(listing, draft, error) : SAMERING_OK);
    smr_override_options(&listing->options, overrides);
    for (size_t bit = 0; bit < SMR_COUNT(listing->option_lines); bit++) {
        listing->option_lines[bit] = overrides->given >> bit & 1 ? 0 : listing->option_lines[bit];
    }
    if (smr_resolve(&listing->options, platform, settings, &fault) != SAMERING_OK) {
        return smr_locate_fault(listing, draft, &fault, error);
    }
    return smr_doubt_file(listing, settings->scheme, draft, error);
}
