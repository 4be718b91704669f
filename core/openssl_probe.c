/* Every build uses OpenSSL if this compiles and links. */
#include <openssl/err.h>
#include <openssl/evp.h>

#if OPENSSL_VERSION_NUMBER < 0x10101000L
#error "older than 1.1.1"
#endif

int main(void)
{
    /* Each call is new in its version, so a library older than the headers does not link. */
#if OPENSSL_VERSION_NUMBER >= 0x30000000L
    return EVP_MD_fetch(NULL, "sha512", NULL) == NULL;
#else
    return EVP_shake128() == NULL;
#endif
}
