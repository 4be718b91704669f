/* For a build that found no OpenSSL. tools/parts/core links it. */
#include "hash/hash.h"
#include "support/reference.h"

static samering_status new_ring(const char *hash, samering **ring)
{
    samering_options options = {.scheme = TEXT("node-hashring"), .hash = text(hash)};
    return samering_new(plain_nodes(5), 5, &options, ring, &problem);
}

TEST(our_own_digests_work_by_any_of_their_names)
{
    static const char *const names[] = {"md5", "RSA-MD5", "sha1", "ssl3-sha1", "sha256", "SHA-256"};
    for (size_t i = 0; i < COUNT(names); i++) {
        samering *ring;
        unsigned char digest[64];
        check_ok(new_ring(names[i], &ring));
        openssl_digest(names[i / 2 * 2], TEXT("key"), digest);
        check_equal(position_of(hold_ring(ring), TEXT("key")), little_endian(digest, 4));
    }
}

TEST(another_digest_says_what_to_install)
{
    samering *ring;
    check_refused(new_ring("sha512", &ring), "sha512", "without OpenSSL", "libssl-dev");
}

static samering_status only_sha512(const char *name, samering_text input, samering_hash *result,
                                   samering_error *error)
{
    (void)error;
    openssl_digest("sha512", input, result->digest);
    result->size = 64;
    return strcmp(name, "sha512") == 0 ? SAMERING_OK : SAMERING_INVALID;
}

TEST(a_host_can_supply_the_others)
{
    const smr_kernel *kernel;
    smr_hasher hasher;
    check_ok(smr_choose_kernel(NULL, &kernel, &problem));
    check_refused(smr_use_digest("md9", only_sha512, kernel, &hasher, &problem), "md9", "no such");
    check_ok(smr_use_digest("sha512", only_sha512, kernel, &hasher, &problem));
    check(smr_hasher_calls_host(&hasher));

    samering_text key = TEXT("key");
    uint64_t values[16];
    unsigned char digest[64];
    check_equal(smr_hasher_words(&hasher), COUNT(values));
    check_ok(smr_hash_words(&hasher, &key, 1, COUNT(values), values, &problem));
    openssl_digest("sha512", key, digest);
    check_equal(values[15], little_endian(digest + 60, 4));

    samering_hash signature;
    check_ok(smr_hasher_signature(&hasher, &signature, &problem));
    openssl_digest("sha512", TEXT(""), digest);
    check(signature.size == sizeof digest && memcmp(signature.digest, digest, sizeof digest) == 0);
}

int main(void)
{
    const struct CMUnitTest without_openssl[] = {
        CASE(our_own_digests_work_by_any_of_their_names),
        CASE(another_digest_says_what_to_install),
        CASE(a_host_can_supply_the_others),
    };
    return cmocka_run_group_tests(without_openssl, NULL, NULL);
}
