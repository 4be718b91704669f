#include "ring/options.h"

#include "base/number.h"
#include "hash/openssl.h"
#include "placement/placement.h"

#define AT(member) offsetof(samering_options, member)

enum { MOST_CHOICES = 32, MD5_BYTES = 16 };

const smr_option smr_options[SMR_OPTION_COUNT] = {
    {"scheme", SAMERING_SCHEME, 0, AT(scheme)},
    {"hash", SAMERING_HASH, 0, AT(hash)},
    {"vnodes", SAMERING_VNODES, SAMERING_MAX_POINTS, AT(vnodes)},
    {"points_per_hash", SAMERING_POINTS_PER_HASH, 16, AT(points_per_hash)},
    {"default_port", SAMERING_DEFAULT_PORT, UINT16_MAX, AT(default_port)},
    {"probes", SAMERING_PROBES, SAMERING_MAX_PROBES, AT(probes)},
    {"slots", SAMERING_SLOTS, SAMERING_MAX_SLOTS, AT(slots)},
    {"hash_tag", SAMERING_HASH_TAG, 0, AT(hash_tag)},
};

const smr_option *smr_find_option(samering_text name)
{
    for (size_t i = 0; i < SMR_OPTION_COUNT; i++) {
        if (smr_is_any_case(name, smr_options[i].name)) {
            return &smr_options[i];
        }
    }
    return NULL;
}

samering_status smr_check_count(const char *name, double number, uint32_t most, smr_subject subject,
                                samering_error *error)
{
    if (number >= 1 && number <= most && smr_is_whole(number)) {
        return SAMERING_OK;
    }
    return smr_invalid_on(error, subject, "%s must be a whole number from 1 to %lu, got %s", name,
                          (unsigned long)most, smr_number(number).text);
}

samering_options smr_given_options(const samering_options *options)
{
    samering_options copy = options ? *options : (samering_options){0};
    for (const smr_option *option = smr_options; option < smr_options + SMR_OPTION_COUNT;
         option++) {
        if (option->most ? *smr_option_number(&copy, option)
                         : smr_option_text(&copy, option)->size) {
            copy.given |= option->bit;
        }
    }
    copy.given |= copy.hash_function ? SAMERING_HASH : 0;
    return copy;
}

static samering_status find_scheme(smr_settings *settings, samering_error *error)
{
    const samering_options *options = &settings->options;
    const char *names[MOST_CHOICES] = {0};
    for (size_t i = 0; (settings->scheme = smr_scheme_at(i)); i++) {
        names[i] = settings->scheme->name;
        if (!(options->given & SAMERING_SCHEME) || smr_is(options->scheme, names[i])) {
            return SAMERING_OK;
        }
    }
    return smr_invalid_on(error, smr_about_option(SAMERING_SCHEME), "unknown scheme %s; %s",
                          smr_quote(options->scheme).text,
                          smr_suggest(options->scheme, names).text);
}

static samering_status check_options(const smr_scheme *scheme, samering_options *options,
                                     samering_error *error)
{
    unsigned taken = scheme->options | SAMERING_SCHEME | SAMERING_HASH_TAG;
    for (const smr_option *option = smr_options; option < smr_options + SMR_OPTION_COUNT;
         option++) {
        smr_subject subject = smr_about_option(option->bit);
        if (options->given & option->bit & ~taken) {
            return smr_invalid_on(error, subject,
                                  "the scheme %s has no option %s; leave it out or choose another "
                                  "scheme",
                                  scheme->name, option->name);
        }
        if ((options->given & option->bit) && option->most) {
            SMR_TRY(smr_check_count(option->name, *smr_option_number(options, option), option->most,
                                    subject, error));
        }
    }
    if (options->slots & (options->slots - 1)) {
        return smr_invalid_on(error, smr_about_option(SAMERING_SLOTS),
                              "slots must be a power of two, got %lu; try %lu",
                              (unsigned long)options->slots, 2UL << smr_log2(options->slots));
    }
    if ((options->given & SAMERING_HASH_TAG) && options->hash_tag.size != 2) {
        return smr_invalid_on(error, smr_about_option(SAMERING_HASH_TAG),
                              "hash_tag must be two bytes, such as \"{}\", got %s",
                              smr_quote(options->hash_tag).text);
    }
    if (!options->allocator.allocate != !options->allocator.release) {
        return smr_invalid(error, "an allocator needs both allocate and release");
    }
    return SAMERING_OK;
}

static samering_status use_function(smr_settings *settings, samering_error *error)
{
    const samering_options *options = &settings->options;
    if (options->hash.size) {
        return smr_invalid(error, "give hash or hash_function, not both");
    }
    if (!settings->scheme->function_hash) {
        return smr_invalid(error, "the scheme %s takes no function as hash; give a name such as %s",
                           settings->scheme->name, settings->scheme->hashes[0].name);
    }
    settings->hasher.hash = settings->scheme->function_hash;
    settings->hasher.function = options->hash_function;
    settings->hasher.context = options->hash_context;
    return SAMERING_OK;
}

static samering_status find_hash(smr_settings *settings, size_t *digest_size, samering_error *error)
{
    samering_text name = settings->options.hash;
    bool given = settings->options.given & SAMERING_HASH;
    bool fits =
        name.size && name.size < sizeof settings->hash_name && !memchr(name.data, 0, name.size);
    for (size_t i = 0; fits && i < name.size; i++) {
        settings->hash_name[i] = smr_lower(name.data[i]);
    }
    const smr_named_hash *hashes = settings->scheme->hashes;
    const char *names[MOST_CHOICES] = {0};
    for (size_t i = 0; (names[i] = hashes[i].name); i++) {
        if (!given || smr_is_any_case(name, names[i])) {
            settings->hasher.hash = hashes[i].hash;
            return SAMERING_OK;
        }
    }
    if (!settings->scheme->any_digest || !fits) {
        return smr_invalid_on(error, smr_about_option(SAMERING_HASH),
                              "the scheme %s has no hash %s; %s", settings->scheme->name,
                              smr_quote(name).text, smr_suggest(name, names).text);
    }
    SMR_TRY(smr_openssl_fetch(settings->hash_name, &settings->hasher.digest, digest_size, error));
    settings->hasher.hash = settings->hasher.digest ? &smr_digest_le32 : &smr_md5_le32;
    return SAMERING_OK;
}

static samering_status choose_hash(smr_settings *settings, samering_error *error)
{
    if (settings->options.hash_function) {
        return use_function(settings, error);
    }
    size_t digest_size = MD5_BYTES;
    SMR_TRY(find_hash(settings, &digest_size, error));
    if (settings->options.points_per_hash > digest_size / 4) {
        smr_openssl_release(settings->hasher.digest);
        return smr_invalid_on(error, smr_about_option(SAMERING_POINTS_PER_HASH),
                              "points_per_hash must be at most %zu for a digest of %zu bytes, got "
                              "%lu; lower it or choose a longer hash",
                              digest_size / 4, digest_size,
                              (unsigned long)settings->options.points_per_hash);
    }
    return SAMERING_OK;
}

samering_status smr_resolve(const samering_options *options, smr_settings *settings,
                            samering_error *error)
{
    *settings = (smr_settings){.options = smr_given_options(options)};
    samering_options *own = &settings->options;
    SMR_TRY(find_scheme(settings, error));
    const smr_scheme *scheme = settings->scheme;
    SMR_TRY(check_options(scheme, own, error));
    own->vnodes = own->vnodes ? own->vnodes : scheme->vnodes;
    own->points_per_hash = own->points_per_hash ? own->points_per_hash : 4;
    own->probes = own->probes ? own->probes : 23;
    own->slots = own->slots ? own->slots : 1 << 18;

    SMR_TRY(smr_choose_kernel(&settings->hasher.kernel, error));
    SMR_TRY(choose_hash(settings, error));
    if (settings->hasher.hash == &smr_crc32) {
        settings->hasher.hash = settings->hasher.kernel->crc32;
    }
    bool tagged = own->given & SAMERING_HASH_TAG;
    if (tagged) {
        memcpy(settings->hash_tag, own->hash_tag.data, sizeof settings->hash_tag);
    }
    own->scheme = own->hash = own->hash_tag = (samering_text){0};
    settings->placement = scheme->placement ? scheme->placement : &smr_circle;
    settings->plain_keys = settings->hasher.hash->one && !tagged &&
                           !scheme->cuts_length_to_a_byte && !scheme->empty_key_is_zero;
    return SAMERING_OK;
}
