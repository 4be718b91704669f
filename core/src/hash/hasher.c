/* Running a hasher, whether it is a row of the table, a digest by name or a user's function. */
#include "hash/hasher.h"

#include <inttypes.h>

#include "base/message.h"
#include "hash/kernel.h"
#include "hash/openssl.h"

static const smr_hash functions[] = {
    [SMR_DIGEST_BYTES] = {"function", "digest-le32", SMR_ALL_32_BITS, .internal = true},
    [SMR_32_BITS] = {"function", "function", SMR_ALL_32_BITS, .internal = true},
    [SMR_64_BITS] = {"function", "function", SMR_ALL_64_BITS, .internal = true},
    [SMR_BUCKET_OF_1024] = {"function", "function", SMR_BUCKETS, .internal = true},
};

smr_hasher smr_use_hash(const smr_hash *hash, uint64_t seed, const smr_kernel *kernel)
{
    const smr_method *method = hash->method;
    smr_hasher hasher = {.one = method ? method->one[smr_runs_tuned(kernel, method)] : NULL,
                         .seed = hash->seeded ? seed : 0,
                         .space = hash->space,
                         .hash = hash,
                         .kernel = kernel};
    hasher.space.places = hash->space.places ? hash->space.places : seed;
    return hasher;
}

smr_hasher smr_use_function(smr_result result, samering_hash_function function, void *context,
                            const smr_kernel *kernel)
{
    smr_hasher hasher = smr_use_hash(&functions[result], 0, kernel);
    hasher.function = function;
    hasher.context = context;
    return hasher;
}

bool smr_hasher_calls_host(const smr_hasher *hasher)
{
    return hasher->function || hasher->digest.host;
}

bool smr_same_hasher(const smr_hasher *a, const smr_hasher *b)
{
    return a->hash == b->hash && a->seed == b->seed && a->function == b->function &&
           a->context == b->context && a->digest.size == b->digest.size &&
           memcmp(a->digest.of_nothing, b->digest.of_nothing, a->digest.size) == 0;
}

unsigned smr_hasher_words(const smr_hasher *hasher)
{
    const smr_method *method = hasher->hash->method;
    if (method) {
        return method->digest_size && !method->cut.offset ? method->digest_size / method->cut.size
                                                          : 1;
    }
    if (hasher->function) {
        return hasher->hash == &functions[SMR_DIGEST_BYTES] ? sizeof hasher->digest.of_nothing / 4
                                                            : 1;
    }
    return (unsigned)hasher->digest.size / 4;
}

samering_status smr_run_digest(const struct smr_named_digest *digest, samering_text text,
                               samering_hash *result, samering_error *error)
{
    if (digest->host) {
        return digest->host(digest->name, text, result, error);
    }
    if (!digest->openssl || !smr_openssl_digest(digest->openssl, text, result)) {
        return smr_invalid(error, "OpenSSL refused to compute the hash %s", digest->name);
    }
    return SAMERING_OK;
}

static samering_status call(const smr_hasher *hasher, samering_text text, bool wants_integer,
                            samering_hash *result, samering_error *error)
{
    /* An error of its own, since the caller's may be NULL and is filled only on failure. */
    samering_error own;
    memcpy(own.message, "the hash function failed", sizeof "the hash function failed");
    *result = (samering_hash){0};
    text.data = text.data ? text.data : "";
    samering_status status = hasher->function
                                 ? hasher->function(hasher->context, text, result, &own)
                                 : smr_run_digest(&hasher->digest, text, result, &own);
    if (status != SAMERING_OK) {
        return smr_fail(error, status, "%s", own.message);
    }
    if (result->is_integer != wants_integer) {
        return smr_fail(error, SAMERING_WRONG_TYPE, "the hash function must return %s",
                        wants_integer ? "an integer under this scheme, got bytes"
                                      : "a digest as bytes under this scheme, got an integer");
    }
    return SAMERING_OK;
}

static samering_status call_for_integer(const smr_hasher *hasher, samering_text text,
                                        uint64_t *value, samering_error *error)
{
    samering_hash result;
    SMR_TRY(call(hasher, text, true, &result, error));
    if (hasher->hash == &functions[SMR_32_BITS] && result.integer > UINT32_MAX) {
        return smr_invalid(
            error, "the hash function must return an integer from 0 to 2^32 - 1, got %" PRIu64,
            result.integer);
    }
    bool bucket = hasher->hash == &functions[SMR_BUCKET_OF_1024];
    *value = bucket ? smr_bucket_position(result.integer) : result.integer;
    return SAMERING_OK;
}

static samering_status call_for_words(const smr_hasher *hasher, samering_text text, size_t words,
                                      uint64_t *values, size_t stride, samering_error *error)
{
    samering_hash result;
    SMR_TRY(call(hasher, text, false, &result, error));
    if (result.size < 4 * words) {
        return smr_invalid(error, "the hash function must return at least %zu bytes, got %zu",
                           4 * words, result.size);
    }
    for (size_t word = 0; word < words; word++) {
        values[word * stride] = smr_le32(result.digest + 4 * word);
    }
    return SAMERING_OK;
}

samering_status smr_hash_words(const smr_hasher *hasher, const samering_text *texts, size_t count,
                               unsigned words, uint64_t *values, samering_error *error)
{
    if (hasher->one) {
        smr_hash_batch(hasher, texts, count, words, values);
        return SAMERING_OK;
    }
    bool integers = hasher->function && hasher->hash != &functions[SMR_DIGEST_BYTES];
    for (size_t i = 0; i < count; i++) {
        SMR_TRY(integers ? call_for_integer(hasher, texts[i], values + i, error)
                         : call_for_words(hasher, texts[i], words, values + i, count, error));
    }
    return SAMERING_OK;
}

samering_status smr_hash_many(const smr_hasher *hasher, const samering_text *texts, size_t count,
                              uint64_t *values, samering_error *error)
{
    return smr_hash_words(hasher, texts, count, 1, values, error);
}
