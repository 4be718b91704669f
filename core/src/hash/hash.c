/* Running a hasher, and the hashes that call out to OpenSSL or to the user. */
#include "hash/hash.h"

#include <inttypes.h>

#include "base/bytes.h"
#include "base/message.h"
#include "hash/openssl.h"

bool smr_same_hasher(const smr_hasher *a, const smr_hasher *b)
{
    return strcmp(a->hash->id, b->hash->id) == 0 &&
           a->hash->space.spread == b->hash->space.spread &&
           smr_openssl_same(a->digest, b->digest) && a->function == b->function &&
           a->context == b->context;
}

samering_status smr_hash_many(const smr_hasher *hasher, const samering_text *texts, size_t count,
                              uint64_t *out, samering_error *error)
{
    const smr_hash *hash = hasher->hash;
    if (hash->many && count >= SMR_FEWEST_FOR_LANES) {
        hash->many(hasher->kernel, texts, count, out);
    } else if (hash->one) {
        for (size_t i = 0; i < count; i++) {
            out[i] = hash->one(texts[i].data, texts[i].size);
        }
    } else {
        for (size_t i = 0; i < count; i++) {
            SMR_TRY(hash->checked(hasher, texts[i], &out[i], error));
        }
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
    samering_status status = hasher->function(hasher->context, text, result, &own);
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

samering_status smr_digest(const smr_hasher *hasher, samering_text text, size_t needed,
                           samering_hash *result, samering_error *error)
{
    if (hasher->digest) {
        return smr_openssl_digest(hasher->digest, text, result, error);
    }
    SMR_TRY(call(hasher, text, false, result, error));
    if (result->size < needed) {
        return smr_invalid(error, "the hash function must return at least %zu bytes, got %zu",
                           needed, result->size);
    }
    return SAMERING_OK;
}

static samering_status digest_le32(const smr_hasher *hasher, samering_text text, uint64_t *out,
                                   samering_error *error)
{
    samering_hash result;
    SMR_TRY(smr_digest(hasher, text, 4, &result, error));
    *out = smr_le32(result.digest);
    return SAMERING_OK;
}

static samering_status function_64(const smr_hasher *hasher, samering_text text, uint64_t *out,
                                   samering_error *error)
{
    samering_hash result;
    SMR_TRY(call(hasher, text, true, &result, error));
    *out = result.integer;
    return SAMERING_OK;
}

static samering_status function_32(const smr_hasher *hasher, samering_text text, uint64_t *out,
                                   samering_error *error)
{
    SMR_TRY(function_64(hasher, text, out, error));
    if (*out > UINT32_MAX) {
        return smr_invalid(
            error, "the hash function must return an integer from 0 to 2^32 - 1, got %" PRIu64,
            *out);
    }
    return SAMERING_OK;
}

static samering_status function_bucket(const smr_hasher *hasher, samering_text text, uint64_t *out,
                                       samering_error *error)
{
    SMR_TRY(function_64(hasher, text, out, error));
    *out = smr_bucket_position(*out);
    return SAMERING_OK;
}

const smr_hash smr_digest_le32 = {"digest-le32", SMR_ALL_32_BITS, .checked = digest_le32};
const smr_hash smr_function_32 = {"function", SMR_ALL_32_BITS, .checked = function_32};
const smr_hash smr_function_64 = {"function", SMR_ALL_64_BITS, .checked = function_64};
const smr_hash smr_function_bucket = {"function", SMR_BUCKETS, .checked = function_bucket};
