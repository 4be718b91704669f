/* With OpenSSL's digests turned off, as FIPS mode turns off MD5. */
#include <openssl/err.h>
#include <openssl/evp.h>

#include "support/vectors.h"

TEST(openssl_really_has_no_md5_here)
{
    check(EVP_MD_fetch(NULL, "MD5", NULL) == NULL);
    ERR_clear_error();
}

static bool needs_openssl(const json_t *vector)
{
    samering_text hash = text_in(json_object_get(json_object_get(vector, "options"), "hash"));
    return hash.size && strncmp(hash.data, "sha", 3) == 0 && !same_text(hash, TEXT("sha1")) &&
           strncmp(hash.data, "sha256", 6) != 0;
}

static size_t cases_checked;

static void check_case(const char *scheme_name, json_t *vector)
{
    if (!needs_openssl(vector)) {
        const json_t *keys = json_object_get(read_vectors("keys"), "keys");
        const samering *ring = build_case(scheme_name, vector);
        for (size_t i = 0; i < json_array_size(keys); i++) {
            const json_t *owner = json_array_get(json_object_get(vector, "owners"), i);
            check(json_is_null(owner) ||
                  get(ring, text_in(json_array_get(keys, i))) == json_integer_value(owner));
        }
        cases_checked++;
    }
}

TEST(every_scheme_still_agrees_with_its_vectors)
{
    for_each_case(check_case);
    check(cases_checked > 200);
    check_string(fingerprint_of(parse(TEXT("scheme = node-hashring\nhash = MD5\na\n"))),
                 fingerprint_of(parse(TEXT("scheme = node-hashring\na\n"))));
}

TEST(a_digest_that_openssl_refuses_gives_a_clear_error)
{
    samering *ring = NULL;
    samering_options options = {.scheme = TEXT("node-hashring"), .hash = TEXT("sha512")};
    check_refused(samering_new(plain_nodes(2), 2, &options, &ring, &problem), "OpenSSL", "sha512");
    check_equal(problem.option, SAMERING_HASH);
    /* The host shares that queue, and would take what is left there for its own failure. */
    check_equal(ERR_peek_error(), 0);
}

int main(void)
{
    setenv("OPENSSL_CONF", SOURCE_ROOT "/tests/core/no-digests.cnf", 1);
    const struct CMUnitTest openssl[] = {
        CASE(openssl_really_has_no_md5_here),
        CASE(every_scheme_still_agrees_with_its_vectors),
        CASE(a_digest_that_openssl_refuses_gives_a_clear_error),
    };
    return cmocka_run_group_tests(openssl, NULL, NULL);
}
