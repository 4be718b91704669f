/* OpenSSL's digests, if the build has it. The host's own error queue is left as it was found. */
#ifndef SMR_OPENSSL_H
#define SMR_OPENSSL_H

#include "samering.h"

#ifdef SAMERING_WITHOUT_OPENSSL
#define SMR_HAS_OPENSSL false
#else
#define SMR_HAS_OPENSSL true
#endif

struct evp_md_st;

/* A reference that the caller owns, or NULL if there is no such digest or no OpenSSL. */
struct evp_md_st *smr_openssl_fetch(const char *name);

/* Both take NULL. */
void smr_openssl_retain(struct evp_md_st *digest);
void smr_openssl_release(struct evp_md_st *digest);

bool smr_openssl_digest(const struct evp_md_st *digest, samering_text text, samering_hash *result);

#endif
