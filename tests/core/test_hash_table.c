/* Every row of the table of hashes, under every kernel, one text at a time and in batches. */
#include <xxhash.h>

#include "hash/hash.h"
#include "hash/xxh3.h"
#include "support/reference.h"

enum { KEYS = 301 };
static const uint32_t kafka_seed = 0x9747b28c;

/* The sum of each original's values for the keys of recorded_key, as `sum = 31 * sum + value`,
 * with Kafka's seed where one is taken. The originals: PHP's hash() for FNV and one-at-a-time,
 * Python's crc_hqx, carbon 1.1.7, Java, memjs, kafka-python, libstdc++ for murmur64a, mmh3,
 * libhashkit 1.1.4 and HAProxy's hash.c.
 */
static const struct {
    const char *name;
    uint64_t sum;
} recorded[] = {
    {"fnv1-32", 0x4318d2d89fd8dba1},
    {"fnv1a-32", 0x6280db35c24352a1},
    {"fnv1-64", 0x7e07113bf6337701},
    {"fnv1a-64", 0x5b10d9479e186f81},
    {"one-at-a-time", 0xd67a64087aebe26e},
    {"crc16", 0x791b082aa3cccddd},
    {"fnv1a-32-folded", 0xea4bc900ca6d86d5},
    {"java", 0x5c4c029d082147c0},
    {"java-abs", 0xbec26038dabecda8},
    {"murmur2", 0xcf0fd6dafb679a38},
    {"murmur2-31", 0xba290cf97b679a38},
    {"murmur64a", 0x7b8e03766d2839c5},
    {"murmur3-32", 0x9d5778b544f59147},
    {"murmur3-128", 0xd2cc30607dfd08f2},
    {"hashkit-one-at-a-time", 0x43b2cfeaed4a3b70},
    {"hashkit-fnv1-32", 0xcfee21cc95745da1},
    {"hashkit-fnv1a-32", 0x872ca05e038fa4a1},
    {"hashkit-fnv1-64", 0x14dfaa34a8af3901},
    {"hashkit-fnv1a-64", 0x8e2c9ee92e1d6581},
    {"hashkit-murmur", 0x045b203fb5a196f2},
    {"hashkit-murmur3", 0xa416f02d7f2fe7ea},
    {"hashkit-jenkins", 0x700c454c446a5356},
    {"sdbm", 0x29e2b0cef3861a58},
    {"haproxy-sdbm-avalanche", 0x051cd0e90078ec78},
    {"djb2", 0x99af290479a94985},
    {"haproxy-djb2-avalanche", 0xd8215f4722fcbd7b},
    {"haproxy-wt6", 0x7b095033ae452b7f},
    {"haproxy-wt6-avalanche", 0x9318c8daa97fe9bc},
    {"haproxy-crc32-avalanche", 0x04e232fd7eed7b4a},
};

/* These have no library to ask. The vectors of twemproxy and pymemcache hold them. */
static const char *const held_by_vectors = " hashkit-crc16 hashkit-hsieh is-ascii ";

/* UTF-8 of that many bytes, which ends now in ASCII and now in a wider character. */
static samering_text recorded_key(size_t size)
{
    samering_text key = {"0123456789", size % 10};
    for (size_t i = 0; i < size / 10; i++) {
        samering_text ten = TEXT("a\xc3\xa9\xe2\x82\xac\xf0\x9f\x98\x80");
        key = size / 10 % 2 ? join(key, ten) : join(ten, key);
    }
    return key;
}

static uint64_t digest_cut(const char *name, samering_text key, size_t word)
{
    unsigned char digest[64];
    samering_text family = format("%.*s", (int)strcspn(name, "-"), name);
    openssl_digest(family.data, key, digest);
    size_t size = same_text(family, TEXT("md5")) ? 16 : same_text(family, TEXT("sha1")) ? 20 : 32;
    size_t width = strtoul(name + strlen(name) - 2, NULL, 10) / 8;
    const unsigned char *bytes = digest + (strstr(name, "last") ? size - width : word * width);
    return strstr(name, "-be") ? big_endian(bytes, width) : little_endian(bytes, width);
}

/* PHP's memcache rewrites a key before it hashes it. Its FNV is libhashkit's, recorded above. */
static uint64_t php_hash(const char *name, samering_text key)
{
    char rewritten[250] = "";
    size_t size = smr_min(key.size, sizeof rewritten);
    for (size_t i = 0; i < size; i++) {
        rewritten[i] = (char)((unsigned char)key.data[i] <= 0x20 ? '_' : key.data[i]);
    }
    const smr_kernel *kernel;
    check_ok(smr_choose_kernel("portable", &kernel, &problem));
    smr_hasher fnv = smr_use_hash(smr_find_hash(TEXT("hashkit-fnv1a-32")), 0, kernel);
    uint64_t hash = strstr(name, "fnv") ? fnv.one(rewritten, size, 0)
                                        : zlib_crc32((samering_text){rewritten, size});
    uint64_t fifteen = hash >> 16 & 0x7fff;
    return strstr(name, "bucket") ? hash % 1024 * 4194303 : fifteen + (fifteen == 0);
}

/* False for a hash that OpenSSL, zlib and libxxhash do not have. */
static bool ask_oracle(const char *name, samering_text key, uint64_t seed, size_t word,
                       uint64_t *value)
{
    if (strncmp(name, "md5-", 4) == 0 || strncmp(name, "sha", 3) == 0) {
        *value = digest_cut(name, key, word);
        return true;
    }
    if (strncmp(name, "php-", 4) == 0) {
        *value = php_hash(name, key);
        return true;
    }
    uint32_t crc = zlib_crc32(key);
    uint32_t fifteen = crc >> 16 & 0x7fff;
    const struct {
        const char *name;
        uint64_t value;
    } answers[] = {
        {"crc32", crc},
        {"crc32-15", fifteen},
        {"crc32-15-nonzero", fifteen ? fifteen : 1},
        {"crc32-bucket", crc % 1024 << 22},
        {"crc32-raw", ~crc},
        {"crc32-first-256", zlib_crc32((samering_text){key.data, smr_min(key.size, 256)})},
        {"xxh32", XXH32(key.data, key.size, (uint32_t)seed)},
        {"xxh32-slots", XXH32(key.data, key.size, 0) % (seed ? seed : 1)},
        {"xxh64", XXH64(key.data, key.size, seed)},
        {"xxh3", XXH3_64bits_withSeed(key.data, key.size, seed)},
        {"xxh3-ff", mpchash_hash(key, seed)},
    };
    for (size_t i = 0; i < COUNT(answers); i++) {
        if (strcmp(name, answers[i].name) == 0) {
            *value = answers[i].value;
            return true;
        }
    }
    if (strncmp(name, "named-", 6) == 0) {
        *value = digest_cut(format("%s-le32", name + 6).data, key, word);
        return true;
    }
    return false;
}

static smr_hasher hasher_for(const smr_hash *hash, uint64_t seed, const char *kernel_name)
{
    const smr_kernel *kernel;
    check_ok(smr_choose_kernel(kernel_name, &kernel, &problem));
    note("%s, kernel %s", hash->name, kernel_name);
    return smr_use_hash(hash, seed, kernel);
}

/* Every kernel must give the same words, whatever the size of a batch. They come key by key. */
static const uint64_t *agreed_words(const smr_hash *hash, uint64_t seed, const samering_text *keys,
                                    unsigned *words)
{
    static const size_t batches[] = {1, 3, 7, 64, 16, 49, 33, 128};
    smr_hasher first = hasher_for(hash, seed, "portable");
    *words = smr_hasher_words(&first);
    uint64_t *wanted = scratch((size_t)KEYS * *words, sizeof *wanted);
    for (size_t i = 0; i < KEYS; i++) {
        check_ok(smr_hash_words(&first, keys + i, 1, *words, wanted + i * *words, &problem));
        smr_space space = first.space;
        uint64_t value = wanted[i * *words];
        check(space.bits != 32 || seed == 0 ||
              (value % space.stride == 0 && value / space.stride < space.places));
    }
    for (size_t kernel = 0; samering_kernel_at(kernel); kernel++) {
        smr_hasher hasher = hasher_for(hash, seed, samering_kernel_at(kernel));
        for (size_t b = 0, at = 0; b < COUNT(batches); at += batches[b++]) {
            uint64_t values[4 * SMR_BATCH];
            size_t count = batches[b];
            unsigned taken = (unsigned)smr_min(*words, COUNT(values) / count);
            check_ok(smr_hash_words(&hasher, keys + at, count, taken, values, &problem));
            for (size_t i = 0; i < count * taken; i++) {
                check_equal(values[i], wanted[(at + i % count) * *words + i / count]);
            }
        }
        for (size_t i = 0; i < KEYS; i++) {
            check_equal(hasher.one(keys[i].data, keys[i].size, hasher.seed), wanted[i * *words]);
        }
    }
    return wanted;
}

static void check_with_oracles(uint64_t seed, bool only_seeded)
{
    static const size_t long_sizes[] = {1023, 1024, 1025, 2047, 2048, 2049, 4100};
    dice chance = {.seed = 3};
    samering_text keys[KEYS];
    for (size_t i = 0; i < KEYS; i++) {
        /* Shuffled, so that the lanes of a vector end in different blocks. */
        size_t size = i * 37 % KEYS;
        keys[i] = random_bytes(&chance, size < 290 ? size : long_sizes[size % COUNT(long_sizes)]);
    }
    keys[1] = TEXT("z37384"); /* whose fifteen bits are 0 */
    for (size_t row = 0; smr_hash_at(row); row++) {
        const smr_hash *hash = smr_hash_at(row);
        if (only_seeded && !hash->seeded) {
            continue;
        }
        unsigned words;
        const uint64_t *values = agreed_words(hash, seed, keys, &words);
        uint64_t value;
        for (size_t i = 0; i < (size_t)KEYS * words &&
                           ask_oracle(hash->name, keys[i / words], seed, i % words, &value);
             i++) {
            check_equal(values[i], value);
        }
    }
    drop_all();
}

TEST(kernels_agree_with_each_other_and_with_the_oracles)
{
    check_with_oracles(10000, false);
    check_with_oracles(0, true);
    check_with_oracles(0xfedcba9876543210, true);
}

TEST(every_other_hash_gives_what_its_original_gave)
{
    samering_text keys[KEYS];
    for (size_t i = 0; i < KEYS; i++) {
        keys[i] = recorded_key(i);
    }
    for (size_t row = 0; smr_hash_at(row); row++) {
        const smr_hash *hash = smr_hash_at(row);
        smr_hasher hasher = hasher_for(hash, kafka_seed, "portable");
        uint64_t sum = 0;
        if (ask_oracle(hash->name, keys[0], 0, 0, &sum) ||
            strstr(held_by_vectors, format(" %s ", hash->name).data)) {
            continue;
        }
        for (size_t i = 0; i < KEYS; i++) {
            sum = 31 * sum + hasher.one(keys[i].data, keys[i].size, hasher.seed);
        }
        size_t found = 0;
        while (strcmp(recorded[found].name, hash->name) != 0) {
            check(++found < COUNT(recorded));
        }
        check_equal(sum, recorded[found].sum);
    }
}

TEST(a_stream_gives_the_hash_of_all_its_pieces)
{
    dice chance = {.seed = 4};
    samering_text whole = random_bytes(&chance, 3200);
    for (size_t size = 0; size <= whole.size; size++) {
        smr_xxh3_stream stream;
        smr_xxh3_start(&stream);
        for (size_t at = 0, piece; at < size; at += piece) {
            piece = smr_min(roll(&chance, size % 2 ? 40 : 2500), size - at);
            smr_xxh3_feed(&stream, whole.data + at, piece);
        }
        note("%zu bytes", size);
        check_equal(smr_xxh3_end(&stream), XXH3_64bits(whole.data, size));
    }
}

/* The first word of each digest of no input, and how many words it has, as in Node.js. */
TEST(shake_has_the_same_length_in_every_openssl)
{
    static const struct {
        const char *name;
        uint32_t first;
        unsigned words;
    } digests[] = {{"shake128", 0xa42b9c7f, 4}, {"shake256", 0x2bddb946, 8}};
    const smr_kernel *kernel;
    check_ok(smr_choose_kernel(NULL, &kernel, &problem));
    for (size_t i = 0; i < COUNT(digests); i++) {
        smr_hasher hasher;
        uint64_t value;
        check_ok(smr_use_digest(digests[i].name, NULL, kernel, &hasher, &problem));
        check_ok(smr_hash_many(&hasher, &(samering_text){"", 0}, 1, &value, &problem));
        check_equal(value, digests[i].first);
        check_equal(smr_hasher_words(&hasher), digests[i].words);
        smr_hasher_release(&hasher);
    }
}

int main(void)
{
    const struct CMUnitTest table[] = {
        CASE(kernels_agree_with_each_other_and_with_the_oracles),
        CASE(every_other_hash_gives_what_its_original_gave),
        CASE(a_stream_gives_the_hash_of_all_its_pieces),
        CASE(shake_has_the_same_length_in_every_openssl),
    };
    return cmocka_run_group_tests(table, NULL, NULL);
}
