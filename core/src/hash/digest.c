/* Digests by name: MD5, SHA-1 and SHA-256 are our own, and the rest are OpenSSL's or the host's. */
#include "base/message.h"
#include "hash/hasher.h"
#include "hash/method.h"
#include "hash/openssl.h"

/* Under all their names, so that a ring opens in a build that has nobody to ask. */
static const struct own_digest {
    const char *row;
    const char *names[8];
} own_digests[] = {
    {"md5-le32", {"md5", "rsa-md5", "ssl3-md5", "md5withrsaencryption"}},
    {"named-sha1",
     {"sha1", "sha-1", "rsa-sha1", "rsa-sha1-2", "ssl3-sha1", "sha1withrsaencryption"}},
    {"named-sha256", {"sha256", "sha-256", "sha2-256", "rsa-sha256", "sha256withrsaencryption"}},
};

static const smr_hash other_digest = {"digest", "digest-le32", SMR_ALL_32_BITS, .internal = true};

static smr_hasher use_own(const struct own_digest *own, const smr_kernel *kernel)
{
    return smr_use_hash(smr_find_hash(smr_text(own->row)), 0, kernel);
}

static samering_hash of_nothing(const smr_method *method)
{
    samering_hash result = {.size = method->digest_size};
    uint32_t words[SMR_MOST_DIGEST_WORDS];
    method->digest[0]("", 0, words);
    for (size_t i = 0; i < result.size / 4; i++) {
        smr_put_le32(result.digest + 4 * i, words[i]);
    }
    return result;
}

/* Learns the digest's size by trying it. SAMERING_INVALID means that there is no such digest. */
static samering_status open_digest(struct smr_named_digest *digest, const char *name,
                                   smr_host_digest *host, samering_error *error)
{
    if (strlen(name) >= sizeof digest->name) {
        return SAMERING_INVALID;
    }
    memcpy(digest->name, name, strlen(name) + 1);
    digest->openssl = smr_openssl_fetch(name);
    digest->host = SMR_HAS_OPENSSL ? NULL : host;
    samering_hash result = {0};
    samering_error own = {.message = "the digest failed"};
    samering_status status = smr_run_digest(digest, smr_text(""), &result, &own);
    if (status != SAMERING_OK) {
        return smr_fail(error, status, "%s", own.message);
    }
    if (result.size < 4 || result.size > sizeof digest->of_nothing) {
        return SAMERING_INVALID;
    }
    digest->size = result.size;
    memcpy(digest->of_nothing, result.digest, result.size);
    return SAMERING_OK;
}

static samering_status refuse(const char *name, smr_host_digest *host, samering_error *error)
{
    const char *cause = SMR_HAS_OPENSSL ? "OpenSSL has no such digest, or refuses it here;"
                        : host          ? "the interpreter has no such digest, or refuses it here;"
                                        : "this samering was built without OpenSSL; install its "
                                          "headers (libssl-dev, openssl-devel or Homebrew's "
                                          "openssl) and build samering again, or";
    return smr_invalid_on(error, smr_about_option(SAMERING_HASH),
                          "unknown hash %s: %s try md5, sha1 or sha256",
                          smr_quote(smr_text(name)).text, cause);
}

samering_status smr_use_digest(const char *name, smr_host_digest *host, const smr_kernel *kernel,
                               smr_hasher *hasher, samering_error *error)
{
    for (const struct own_digest *own = own_digests; own < own_digests + SMR_COUNT(own_digests);
         own++) {
        for (size_t i = 0; own->names[i]; i++) {
            if (strcmp(name, own->names[i]) == 0) {
                *hasher = use_own(own, kernel);
                return SAMERING_OK;
            }
        }
    }
    smr_hasher other = smr_use_hash(&other_digest, 0, kernel);
    samering_status status = open_digest(&other.digest, name, host, error);
    if (status != SAMERING_OK) {
        smr_hasher_release(&other);
        return status == SAMERING_INVALID ? refuse(name, host, error) : status;
    }
    /* It may yet be one of ours, by its object identifier or a name that only the host has. */
    for (size_t i = 0; i < SMR_COUNT(own_digests); i++) {
        *hasher = use_own(&own_digests[i], kernel);
        samering_hash ours = of_nothing(hasher->hash->method);
        if (ours.size == other.digest.size &&
            memcmp(ours.digest, other.digest.of_nothing, ours.size) == 0) {
            smr_hasher_release(&other);
            return SAMERING_OK;
        }
    }
    *hasher = other;
    return SAMERING_OK;
}

void smr_hasher_retain(const smr_hasher *hasher)
{
    smr_openssl_retain(hasher->digest.openssl);
}

void smr_hasher_release(const smr_hasher *hasher)
{
    smr_openssl_release(hasher->digest.openssl);
}

samering_status smr_hasher_signature(const smr_hasher *hasher, samering_hash *signature,
                                     samering_error *error)
{
    (void)error;
    if (hasher->hash->method && strcmp(hasher->hash->id, other_digest.id) == 0) {
        *signature = of_nothing(hasher->hash->method);
    } else {
        *signature = (samering_hash){.size = hasher->digest.size};
        memcpy(signature->digest, hasher->digest.of_nothing, signature->size);
    }
    return SAMERING_OK;
}
