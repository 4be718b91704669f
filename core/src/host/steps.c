/* The steps of a change. */
#include "file/servers.h"
#include "host/pending.h"

static samering_status start(smr_action action, const smr_platform *platform, smr_change **out,
                             samering_error *error)
{
    smr_change *change = smr_allocate(&platform->allocator, 1, sizeof *change);
    if (!change) {
        return smr_no_memory(error);
    }
    *change = (smr_change){.action = action, .platform = *platform};
    smr_start_draft(&change->draft, &platform->allocator);
    *out = change;
    return SAMERING_OK;
}

samering_status smr_change_new(smr_action action, const smr_host *host, smr_change **out,
                               samering_error *error)
{
    smr_platform platform = {host->allocator, .digest = host->digest};
    if (!host->allocator.allocate != !host->allocator.release) {
        return smr_invalid(error, "an allocator needs both allocate and release");
    }
    SMR_TRY(smr_choose_kernel(host->kernel, &platform.kernel, error));
    return start(action, &platform, out, error);
}

samering_status smr_change_of(smr_action action, const samering *base, smr_change **out,
                              samering_error *error)
{
    const smr_source *source = base->source;
    if (action == SMR_RELOAD && !source) {
        return smr_invalid(error, "this ring has no file to reload; make it with load or watch");
    }
    SMR_TRY(start(action, &base->settings.platform, out, error));
    if (action == SMR_RELOAD) {
        (*out)->source = smr_share(source);
        (*out)->options = source->overrides;
    }
    return SAMERING_OK;
}

void smr_change_free(smr_change *change)
{
    if (change) {
        samering_allocator allocator = change->platform.allocator;
        smr_release(&allocator, change->content.bytes);
        smr_unshare(&allocator, change->source);
        smr_release_settings(&change->settings);
        smr_release(&allocator, change->texts);
        smr_free_draft(&change->draft);
        smr_release(&allocator, change);
    }
}

static bool reads_path(const smr_change *change)
{
    return change->action == SMR_LOAD || change->action == SMR_WATCH ||
           change->action == SMR_RELOAD;
}

const char *smr_change_path(const smr_change *change)
{
    return change->source ? smr_shown_path(change->source) : NULL;
}

samering_status smr_change_read(smr_change *change, smr_interrupt *interrupt, samering_error *error)
{
    const samering_allocator *allocator = &change->platform.allocator;
    if (!reads_path(change) || change->is_read) {
        return SAMERING_OK;
    }
    if (!change->source) {
        SMR_TRY(
            smr_new_source(change->texts[0], &change->options, allocator, &change->source, error));
    }
    change->is_read = true;
    return smr_read_file(change->source->path, change->action == SMR_WATCH, allocator, interrupt,
                         &change->content, error);
}

static samering_status prepare_file(smr_change *change, samering_error *error)
{
    samering_text file = {change->content.bytes, change->content.size};
    change->listing.path = smr_change_path(change);
    SMR_TRY(smr_check_content(&change->content, change->listing.path, error));
    change->listing.is_followed = change->action == SMR_WATCH || change->action == SMR_RELOAD;
    return smr_read_listing(reads_path(change) ? file : change->texts[0], &change->options,
                            &change->platform, &change->listing, &change->draft, &change->settings,
                            error);
}

samering_status smr_change_prepare(smr_change *change, samering_error *error)
{
    if (reads_path(change) || change->action == SMR_LOADS) {
        return prepare_file(change, error);
    }
    if (change->action <= SMR_FROM_SERVERS) {
        SMR_TRY(smr_resolve(&change->options, &change->platform, &change->settings, error));
    }
    return change->action == SMR_FROM_SERVERS
               ? smr_draft_servers(change->texts, change->text_count, &change->settings,
                                   &change->draft, error)
               : SAMERING_OK;
}

bool smr_change_calls_host(const smr_change *change, const samering *base)
{
    const smr_settings *settings = change->settings.scheme ? &change->settings : &base->settings;
    return smr_hasher_calls_host(&settings->hasher);
}

/* A ring that is given as nodes brings no options, which surprises someone who loaded it. One
 * that has only the defaults was no more than a list. */
static bool drops_options(const smr_change *change, const smr_settings *settings)
{
    const smr_options *copied = &change->copied_options;
    bool by_default =
        copied->given == SAMERING_SCHEME && strcmp(copied->scheme, smr_scheme_at(0)->name) == 0;
    return copied->given && !by_default &&
           !smr_same_fields(smr_option_fields, copied, &settings->options);
}

static samering_status doubt_copied_options(smr_change *change, const smr_settings *settings,
                                            samering_error *error)
{
    if (!drops_options(change, settings)) {
        return SAMERING_OK;
    }
    return smr_warn(&change->draft.warnings, error,
                    "these nodes came from a ring with other options (scheme %s), which are not "
                    "taken; reload takes a file's options too, and a new ring takes those given",
                    change->copied_options.scheme);
}

/* The same list builds nothing, but a change to the options alone must still get its warning. */
static samering_status build_synced(smr_change *change, const samering *base, samering **out,
                                    samering_error *error)
{
    smr_draft *draft = &change->draft;
    samering *ring;
    SMR_TRY(smr_sync(base, &base->settings, draft, &ring, error));
    if (ring != base || !drops_options(change, &base->settings) ||
        smr_has_warning(&base->layout.warnings, draft->warnings.lines[0])) {
        *out = ring;
        return SAMERING_OK;
    }
    samering_free(ring);
    return smr_build(&base->settings, draft->nodes, draft->count, draft, base, out, error);
}

static samering_status build_afresh(smr_change *change, samering **out, samering_error *error)
{
    smr_draft *draft = &change->draft;
    SMR_TRY(smr_check_draft(draft, &change->settings, error));
    return smr_build(&change->settings, draft->nodes, draft->count, draft, NULL, out, error);
}

/* A script that writes only the servers would move most keys. The file is taken all the same, since
 * a process that starts now will take it. */
static samering_status doubt_lost_scheme(smr_change *change, const samering *base,
                                         samering_error *error)
{
    const smr_scheme *scheme = change->settings.scheme;
    if ((change->listing.options.given & SAMERING_SCHEME) || scheme == base->settings.scheme) {
        return SAMERING_OK;
    }
    return smr_warn(&change->draft.warnings, error,
                    "%sthe file no longer names the scheme %s, so keys move to where %s puts "
                    "them; write the scheme that you mean",
                    smr_place_in_file(smr_change_path(change), 0).text, base->settings.scheme->name,
                    scheme->name);
}

static samering_status build_from_file(smr_change *change, const samering *base, samering **out,
                                       samering_error *error)
{
    if (base && base->source != change->source) {
        return smr_invalid(error, "the ring was made anew while its file was being read");
    }
    SMR_TRY(base ? doubt_lost_scheme(change, base, error) : SAMERING_OK);
    samering *ring = NULL;
    samering_error fault;
    if ((base ? smr_sync(base, &change->settings, &change->draft, &ring, &fault)
              : build_afresh(change, &ring, &fault)) != SAMERING_OK) {
        return smr_locate_fault(&change->listing, &change->draft, &fault, error);
    }
    /* The same ring from other bytes: a watcher must still learn that it has seen them. */
    if (base && ring == base && base->content != change->content.digest) {
        samering_free(ring);
        ring = smr_twin(base);
    }
    if (!ring) {
        return smr_no_memory(error);
    }
    if (!base) {
        ring->source = smr_share(change->source);
        ring->watched = change->action == SMR_WATCH;
    }
    if (ring != base) {
        ring->content = change->content.digest;
    }
    *out = ring;
    return SAMERING_OK;
}

samering_status smr_change_build(smr_change *change, const samering *base, samering **out,
                                 samering_error *error)
{
    const samering_text *texts = change->texts;
    bool replaces = change->action == SMR_REPLACE || change->action == SMR_SYNC;
    if (replaces || (change->action == SMR_NEW && !(change->options.given & SAMERING_SCHEME))) {
        SMR_TRY(
            doubt_copied_options(change, replaces ? &base->settings : &change->settings, error));
    }
    switch (change->action) {
    case SMR_NEW:
        return build_afresh(change, out, error);
    case SMR_FROM_SERVERS:
        return smr_build_servers(&change->settings, &change->draft, out, error);
    case SMR_ADD:
        return smr_add(base, &change->draft, out, error);
    case SMR_REPLACE:
        return smr_replace(base, &change->draft, out, error);
    case SMR_SYNC:
        return build_synced(change, base, out, error);
    case SMR_REMOVE:
        return samering_remove(base, texts, change->text_count, out, error);
    case SMR_MARK_DOWN:
    case SMR_MARK_UP:
        return samering_mark(base, texts, change->text_count, change->action == SMR_MARK_DOWN, out,
                             error);
    case SMR_SWAP:
        return samering_swap(base, texts[0], texts[1], out, error);
    case SMR_CLEAR:
        return samering_clear(base, out, error);
    default:
        return build_from_file(change, change->action == SMR_RELOAD ? base : NULL, out, error);
    }
}

samering_status smr_change_run(smr_change *change, const samering *base, samering **out,
                               samering_error *error)
{
    SMR_TRY(smr_change_read(change, NULL, error));
    SMR_TRY(smr_change_prepare(change, error));
    return smr_change_build(change, base, out, error);
}
