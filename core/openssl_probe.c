/* Every build uses OpenSSL if this compiles and links. */
#include <openssl/err.h>
#include <openssl/evp.h>

#if OPENSSL_VERSION_NUMBER < 0x10101000L
#error "older than 1.1.1"
#endif

int main(void)
{
    /* These calls do not link with a library of another major version than the headers. */
#if OPENSSL_VERSION_NUMBER >= 0x30000000L
    return EVP_MD_fetch(NULL, "sha512", NULL) == NULL;
#else
    return EVP_MD_size(EVP_shake128()) < 0;
#endif
}
