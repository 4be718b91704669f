/* Digests by name. The host's own OpenSSL error queue is left as it was found. */
#ifndef SMR_OPENSSL_H
#define SMR_OPENSSL_H

#include "samering.h"

struct evp_md_st;

/* On success the caller owns one reference to `*digest`, which is NULL if the
 * name is another for MD5, and `*size` is its length in bytes. */
samering_status smr_openssl_fetch(const char *name, struct evp_md_st **digest, size_t *size,
                                  samering_error *error);

/* Both take NULL. */
void smr_openssl_retain(struct evp_md_st *digest);
void smr_openssl_release(struct evp_md_st *digest);

samering_status smr_openssl_digest(const struct evp_md_st *digest, samering_text text,
                                   samering_hash *result, samering_error *error);

bool smr_openssl_same(const struct evp_md_st *a, const struct evp_md_st *b);

#endif
