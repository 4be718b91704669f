#include "hash/openssl.h"

#include <openssl/err.h>
#include <openssl/evp.h>

#include "base/bytes.h"
#include "base/message.h"

#if OPENSSL_VERSION_NUMBER < 0x30000000L
#error "samering needs OpenSSL 3.0 or later"
#endif

static EVP_MD *fetch(const char *name)
{
    EVP_MD *digest = EVP_MD_fetch(NULL, name, NULL);
    if (digest) {
        return digest;
    }
    /* Node.js also takes the older aliases, such as "RSA-SHA256". */
    const EVP_MD *alias = EVP_get_digestbyname(name);
    return alias ? EVP_MD_fetch(NULL, EVP_MD_get0_name(alias), NULL) : NULL;
}

samering_status smr_openssl_fetch(const char *name, EVP_MD **digest, size_t *size,
                                  samering_error *error)
{
    ERR_set_mark();
    EVP_MD *found = fetch(name);
    ERR_pop_to_mark();
    if (!found || EVP_MD_get_size(found) < 4 || EVP_MD_get_size(found) > EVP_MAX_MD_SIZE) {
        EVP_MD_free(found);
        return smr_invalid_on(error, smr_about_option(SAMERING_HASH),
                              "unknown hash %s: OpenSSL has no such digest, or refuses it here; "
                              "try md5, sha1 or sha256",
                              smr_quote(smr_text(name)).text);
    }
    *size = (size_t)EVP_MD_get_size(found);
    if (EVP_MD_is_a(found, "MD5")) {
        EVP_MD_free(found);
        found = NULL;
    }
    *digest = found;
    return SAMERING_OK;
}

void smr_openssl_retain(EVP_MD *digest)
{
    if (digest) {
        EVP_MD_up_ref(digest);
    }
}

void smr_openssl_release(EVP_MD *digest)
{
    EVP_MD_free(digest);
}

samering_status smr_openssl_digest(const EVP_MD *digest, samering_text text, samering_hash *result,
                                   samering_error *error)
{
    _Static_assert(sizeof result->digest >= EVP_MAX_MD_SIZE, "room for any digest");
    unsigned size = 0;
    ERR_set_mark();
    int done = EVP_Digest(text.data, text.size, result->digest, &size, digest, NULL);
    ERR_pop_to_mark();
    result->size = size;
    if (!done) {
        return smr_invalid(error, "OpenSSL refused to compute the hash %s",
                           EVP_MD_get0_name(digest));
    }
    return SAMERING_OK;
}

bool smr_openssl_same(const EVP_MD *a, const EVP_MD *b)
{
    return a == b || (a && b && EVP_MD_is_a(a, EVP_MD_get0_name(b)));
}
