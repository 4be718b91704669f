/* A file's bytes, and where they came from. */
#ifndef SMR_READ_H
#define SMR_READ_H

#include "base/clock.h"
#include "ring/fields.h"

/* All that a ring needs to read its file again: a shared block. */
typedef struct smr_source {
    smr_options overrides;
    size_t shown; /* where in `path` the path as given starts */
    char path[];  /* absolute, since a process may change its directory */
} smr_source;

samering_status smr_new_source(samering_text path, const smr_options *overrides,
                               const samering_allocator *allocator, smr_source **out,
                               samering_error *error);

static inline const char *smr_shown_path(const smr_source *source)
{
    return source->path + source->shown;
}

typedef struct smr_content {
    char *bytes; /* the caller frees them */
    size_t size;
    int os_error;
    bool irregular;  /* it is a pipe or a device, where only a plain file will do */
    uint64_t digest; /* of the bytes, or of why there are none */
} smr_content;

/* Fails only when it is interrupted or out of memory. Any other fault is left in `content`,
 * since putting that into words reads the environment. */
samering_status smr_read_file(const char *path, bool only_plain,
                              const samering_allocator *allocator, smr_interrupt *interrupt,
                              smr_content *content, samering_error *error);

samering_status smr_check_content(const smr_content *content, const char *path,
                                  samering_error *error);

/* `path, line 3: `, or whichever part of that is known. */
smr_phrase smr_place_in_file(const char *path, size_t line);

#endif
