#include "hash/openssl.h"

#if SMR_HAS_OPENSSL
#include <openssl/err.h>
#include <openssl/evp.h>

#if OPENSSL_VERSION_NUMBER < 0x10101000L
#error "samering needs OpenSSL 1.1.1 or later, or a build without OpenSSL"
#endif

/* Before version 3, digests are constants and are not counted. */
#if OPENSSL_VERSION_NUMBER < 0x30000000L
#define EVP_MD_fetch(context, name, properties) ((EVP_MD *)EVP_get_digestbyname(name))
#define EVP_MD_up_ref(digest) (void)(digest)
#define EVP_MD_free(digest) (void)(digest)
#endif

EVP_MD *smr_openssl_fetch(const char *name)
{
    ERR_set_mark();
    EVP_MD *digest = EVP_MD_fetch(NULL, name, NULL);
    /* Node.js also takes the older aliases, such as "RSA-SHA512". */
    const EVP_MD *alias = digest ? NULL : EVP_get_digestbyname(name);
    if (alias) {
        digest = EVP_MD_fetch(NULL, EVP_MD_name(alias), NULL);
    }
    ERR_pop_to_mark();
    if (digest && EVP_MD_size(digest) > EVP_MAX_MD_SIZE) {
        EVP_MD_free(digest);
        return NULL;
    }
    return digest;
}

void smr_openssl_retain(EVP_MD *digest)
{
    if (digest) {
        EVP_MD_up_ref(digest);
    }
}

void smr_openssl_release(EVP_MD *digest)
{
    if (digest) {
        EVP_MD_free(digest);
    }
}

/* From OpenSSL 3.4 on, SHAKE has no length of its own. Node.js keeps the earlier ones. */
static bool shake(const EVP_MD *digest, samering_text text, samering_hash *result)
{
    enum { SHAKE128_BLOCK = 168 };
    result->size = EVP_MD_block_size(digest) == SHAKE128_BLOCK ? 16 : 32;
    EVP_MD_CTX *context = EVP_MD_CTX_new();
    bool done = context && EVP_DigestInit_ex(context, digest, NULL) &&
                EVP_DigestUpdate(context, text.data, text.size) &&
                EVP_DigestFinalXOF(context, result->digest, result->size);
    EVP_MD_CTX_free(context);
    return done;
}

bool smr_openssl_digest(const EVP_MD *digest, samering_text text, samering_hash *result)
{
    _Static_assert(sizeof result->digest >= EVP_MAX_MD_SIZE, "room for any digest");
    ERR_set_mark();
    bool done;
    if (EVP_MD_size(digest) <= 0 && EVP_MD_flags(digest) & EVP_MD_FLAG_XOF) {
        done = shake(digest, text, result);
    } else {
        unsigned size = 0;
        done = EVP_Digest(text.data, text.size, result->digest, &size, digest, NULL);
        result->size = size;
    }
    ERR_pop_to_mark();
    return done;
}

#else
struct evp_md_st *smr_openssl_fetch(const char *name)
{
    (void)name;
    return NULL;
}

void smr_openssl_retain(struct evp_md_st *digest)
{
    (void)digest;
}

void smr_openssl_release(struct evp_md_st *digest)
{
    (void)digest;
}

bool smr_openssl_digest(const struct evp_md_st *digest, samering_text text, samering_hash *result)
{
    (void)digest;
    (void)text;
    (void)result;
    return false;
}
#endif
