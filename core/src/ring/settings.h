/* Options, checked against their scheme and made ready to use. */
#ifndef SMR_SETTINGS_H
#define SMR_SETTINGS_H

#include "ring/fields.h"

/* What the process that makes a ring lends it. */
typedef struct smr_platform {
    samering_allocator allocator;
    const smr_kernel *kernel;
    smr_host_digest *digest;
} smr_platform;

/* A changed ring inherits these as they are. */
typedef struct smr_settings {
    const smr_scheme *scheme;
    smr_options options; /* the scheme's defaults, with those given in their place */
    smr_hasher hasher;
    smr_hasher point_hasher;
    smr_platform platform;
} smr_settings;

/* Whether or not it succeeds, the caller must call smr_release_settings. */
samering_status smr_resolve(const smr_options *given, const smr_platform *platform,
                            smr_settings *settings, samering_error *error);

void smr_retain_settings(const smr_settings *settings);
void smr_release_settings(const smr_settings *settings);

/* Whether the same options were given. */
bool smr_same_settings(const smr_settings *a, const smr_settings *b);

#endif
