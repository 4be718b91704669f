/* A watcher knows a file by the digest of its bytes and not by its times, so renames, swapped
 * symlinks and two writes within one tick of the clock all look the same to it. */
#include "host/watcher.h"

#include "base/number.h"
#include "host/pending.h"

struct samering_watcher {
    uint64_t due;
    uint64_t every; /* in milliseconds */
    uint64_t seen;  /* at the last check */
    uint64_t refused;
    unsigned restless; /* checks in a row that each found a new file */
    samering_allocator allocator;
};

samering_status smr_watcher_new(const samering *ring, smr_value every, samering_watcher **out,
                                samering_error *error)
{
    every = every.kind == SMR_NIL ? smr_integer_value(1) : every;
    SMR_TRY(smr_expect(SMR_NUMBER, "every", every, smr_about_option(0), error));
    double seconds = smr_as_double(every);
    if (!(seconds >= 0 && seconds <= 1e9)) {
        return smr_invalid(error, "every must be a number of seconds from 0 to 1e9, got %s",
                           smr_number(seconds).text);
    }
    samering_watcher *watcher = smr_allocate(smr_allocator(ring), 1, sizeof *watcher);
    if (!watcher) {
        return smr_no_memory(error);
    }
    uint64_t pause = (uint64_t)(seconds * 1000 + 0.999);
    *watcher = (samering_watcher){smr_now() + pause, pause, ring->content,
                                  .allocator = *smr_allocator(ring)};
    *out = watcher;
    return SAMERING_OK;
}

void samering_watcher_free(samering_watcher *watcher)
{
    if (watcher) {
        samering_allocator allocator = watcher->allocator;
        smr_release(&allocator, watcher);
    }
}

bool samering_watcher_due(const samering_watcher *watcher)
{
    return smr_now() >= watcher->due;
}

bool smr_watcher_is_current(const samering_watcher *watcher, const samering *ring)
{
    return watcher->seen == ring->content;
}

static void add_outcome(samering_error *error)
{
    static const char outcome[] = "; the last good ring stays in use";
    size_t size = error ? strlen(error->message) : 0;
    if (error && size + sizeof outcome <= sizeof error->message) {
        size -= size && error->message[size - 1] == '?';
        memcpy(error->message + size, outcome, sizeof outcome);
    }
}

void smr_watcher_refuse(samering_watcher *watcher, samering_error *error)
{
    /* A want of memory is no fault of the file, so that one is tried again. */
    watcher->refused = error->status == SAMERING_NO_MEMORY ? 0 : watcher->seen;
    add_outcome(error);
}

samering_status smr_watcher_poll(samering_watcher *watcher, const samering *ring,
                                 smr_change **change, samering_error *error)
{
    watcher->due = smr_now() + watcher->every;
    *change = NULL;
    smr_change *reload;
    SMR_TRY(smr_change_of(SMR_RELOAD, ring, &reload, error));
    reload->is_read = true;
    samering_status status = smr_read_file(reload->source->path, true, smr_allocator(ring), NULL,
                                           &reload->content, error);
    if (status != SAMERING_OK) {
        smr_change_free(reload);
        return status;
    }
    uint64_t digest = reload->content.digest;
    bool settled = digest == watcher->seen;
    bool is_news = digest != ring->content && digest != watcher->refused;
    watcher->seen = digest;
    watcher->refused = digest == ring->content ? 0 : watcher->refused;
    watcher->restless = is_news && !settled ? watcher->restless + 1 : 0;
    if (is_news && settled) {
        *change = reload;
        return SAMERING_OK;
    }
    /* One check may catch a file half written and the next find it whole, so two are no alarm. */
    if (watcher->restless == 3) {
        status = smr_invalid(
            error, "%sthe file is still changing; write it whole, then rename it into place",
            smr_place_in_file(smr_change_path(reload), 0).text);
        add_outcome(error);
    }
    smr_change_free(reload);
    return status;
}

samering_status samering_watcher_check(samering_watcher *watcher, const samering *ring,
                                       samering **out, samering_error *error)
{
    smr_change *change = NULL;
    if (samering_watcher_due(watcher)) {
        SMR_TRY(smr_watcher_poll(watcher, ring, &change, error));
    }
    if (!change) {
        *out = samering_copy(ring);
        return SAMERING_OK;
    }
    samering_error own;
    error = error ? error : &own;
    samering_status status = smr_change_run(change, ring, out, error);
    smr_change_free(change);
    if (status != SAMERING_OK) {
        smr_watcher_refuse(watcher, error);
    }
    return status;
}
