#include "ring/settings.h"

static samering_status check_taken(const smr_scheme *scheme, unsigned given, samering_error *error)
{
    for (const smr_field *field = smr_option_fields; field->name; field++) {
        if (given & field->bit & ~(scheme->options | SMR_EVERY_SCHEME)) {
            return smr_invalid_on(
                error, smr_about_option(field->bit),
                "the scheme %s has no option %s; leave it out or choose another scheme",
                scheme->name, field->name);
        }
    }
    return SAMERING_OK;
}

static samering_status settle_tag(smr_options *options, samering_error *error)
{
    bool tagged = (options->given & SAMERING_HASH_TAG) || options->hash_tag[0];
    bool wants_tag = (options->given & SMR_TAG_RULE) && options->tag_rule != SMR_NO_TAG;
    if (wants_tag && !tagged) {
        return smr_invalid_on(error, smr_about_option(SMR_TAG_RULE),
                              "tag_rule needs a hash_tag, such as \"{}\"; give both");
    }
    options->tag_rule = tagged ? options->tag_rule : SMR_NO_TAG;
    return SAMERING_OK;
}

static const char *alias_at(const void *aliases, size_t index)
{
    return ((const smr_alias *)aliases)[index].name;
}

static const char *hash_name_at(const void *unused, size_t index)
{
    (void)unused;
    const smr_hash *hash = smr_hash_at(index);
    return !hash ? NULL : hash->internal ? "" : hash->name;
}

/* Either of a rule's two hashes. */
typedef struct hash_choice {
    const char *name;
    const smr_alias *aliases;
    uint32_t seed;
    unsigned bit;
    unsigned seed_bit;
} hash_choice;

static samering_status choose_hash(const smr_settings *settings, hash_choice choice,
                                   smr_hasher *hasher, samering_error *error)
{
    const smr_platform *platform = &settings->platform;
    unsigned given = settings->options.given;
    samering_text name = smr_text(choice.name);
    const smr_alias *alias = choice.aliases;
    while (alias && alias->name && !smr_is_any_case(name, alias->name)) {
        alias++;
    }
    const smr_hash *hash = !alias        ? smr_find_hash(name)
                           : alias->name ? smr_find_hash(smr_text(alias->hash))
                                         : NULL;
    if (!hash && settings->scheme->any_digest) {
        return smr_use_digest(choice.name, platform->digest, platform->kernel, hasher, error);
    }
    if (!hash || (hash->internal && (given & choice.bit))) {
        return smr_invalid_on(error, smr_about_option(choice.bit),
                              "the scheme %s has no hash %s; %s", settings->scheme->name,
                              smr_quote(name).text,
                              alias ? smr_suggest_from(name, alias_at, choice.aliases).text
                                    : smr_suggest_from(name, hash_name_at, NULL).text);
    }
    if ((given & choice.seed_bit) && !hash->seeded) {
        return smr_invalid_on(error, smr_about_option(choice.seed_bit),
                              "the hash %s takes no seed; leave that out", hash->name);
    }
    *hasher = smr_use_hash(hash, alias ? alias->seed : choice.seed, platform->kernel);
    return SAMERING_OK;
}

static samering_status choose_hashes(smr_settings *settings, samering_error *error)
{
    const smr_scheme *scheme = settings->scheme;
    smr_options *options = &settings->options;
    for (size_t i = 0; i < SMR_OPTION_SIZE; i++) {
        options->hash[i] = smr_lower(options->hash[i]);
        options->point_hash[i] = smr_lower(options->point_hash[i]);
    }
    if (!options->function) {
        hash_choice keys = {options->hash, scheme->hashes, options->seed, SAMERING_HASH, SMR_SEED};
        SMR_TRY(choose_hash(settings, keys, &settings->hasher, error));
    } else if (scheme->function != SMR_NO_FUNCTION) {
        settings->hasher = smr_use_function(scheme->function, options->function, options->context,
                                            settings->platform.kernel);
    } else {
        return smr_invalid(error, "the scheme %s takes no function as hash; give a name such as %s",
                           scheme->name, scheme->defaults.hash);
    }
    if (!options->point_hash[0] && !(options->given & SMR_POINT_SEED)) {
        settings->point_hasher = settings->hasher;
        smr_hasher_retain(&settings->point_hasher);
        return SAMERING_OK;
    }
    hash_choice points = {options->point_hash[0] ? options->point_hash : options->hash,
                          scheme->point_hashes, options->point_seed, SMR_POINT_HASH,
                          SMR_POINT_SEED};
    return choose_hash(settings, points, &settings->point_hasher, error);
}

static samering_status check_hashes(const smr_settings *settings, samering_error *error)
{
    unsigned words = smr_hasher_words(&settings->point_hasher);
    unsigned long wanted = settings->options.rule.points_per_hash;
    if (wanted > words) {
        return smr_invalid_on(error, smr_about_option(SAMERING_POINTS_PER_HASH),
                              "points_per_hash must be at most %u for this hash, got %lu; lower it "
                              "or choose a longer digest",
                              words, wanted);
    }
    if (settings->hasher.space.bits != settings->point_hasher.space.bits) {
        return smr_invalid_on(error, smr_about_option(SMR_POINT_HASH),
                              "hash has %u bits and point_hash %u, so keys and points would not "
                              "share one circle; choose two of one width",
                              settings->hasher.space.bits, settings->point_hasher.space.bits);
    }
    return SAMERING_OK;
}

samering_status smr_resolve(const smr_options *given, const smr_platform *platform,
                            smr_settings *settings, samering_error *error)
{
    *settings = (smr_settings){.platform = *platform, .scheme = smr_scheme_at(0)};
    if (given->given & SAMERING_SCHEME) {
        SMR_TRY(smr_find_scheme(given->scheme, &settings->scheme, error));
    }
    SMR_TRY(check_taken(settings->scheme, given->given, error));
    smr_options *options = &settings->options;
    *options = settings->scheme->defaults;
    smr_override_options(options, given);
    /* The scheme always counts as given, so that a dump or a copy never rests on a default. */
    memcpy(options->scheme, settings->scheme->name, strlen(settings->scheme->name));
    options->given |= SAMERING_SCHEME;
    smr_rule *rule = &options->rule;
    rule->vnodes = rule->vnodes ? rule->vnodes : 1;
    rule->points_per_hash = rule->points_per_hash ? rule->points_per_hash : 1;
    if (options->default_port && options->spelling != SMR_AS_GIVEN) {
        return smr_invalid(error, "give default_port or spelling, not both");
    }
    SMR_TRY(settle_tag(options, error));
    SMR_TRY(rule->placement->check ? rule->placement->check(rule, error) : SAMERING_OK);
    SMR_TRY(choose_hashes(settings, error));
    return check_hashes(settings, error);
}

void smr_retain_settings(const smr_settings *settings)
{
    smr_hasher_retain(&settings->hasher);
    smr_hasher_retain(&settings->point_hasher);
}

void smr_release_settings(const smr_settings *settings)
{
    smr_hasher_release(&settings->hasher);
    smr_hasher_release(&settings->point_hasher);
}

bool smr_same_settings(const smr_settings *a, const smr_settings *b)
{
    return a->options.given == b->options.given && a->options.context == b->options.context &&
           smr_same_fields(smr_option_fields, &a->options, &b->options);
}
