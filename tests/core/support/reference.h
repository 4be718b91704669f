/* The schemes' rules once more, slowly and plainly, over OpenSSL, zlib and libxxhash. */
#ifndef TESTS_REFERENCE_H
#define TESTS_REFERENCE_H

#include "fleet.h"

/* Writes at most 64 bytes. */
void openssl_digest(const char *name, samering_text input, unsigned char *digest);
uint32_t zlib_crc32(samering_text input);
uint32_t one_at_a_time(samering_text input);
uint64_t mpchash_hash(samering_text input, uint64_t seed);
uint32_t pymemcache_score(samering_text label, samering_text key);
uint64_t little_endian(const unsigned char *bytes, size_t size);
uint64_t big_endian(const unsigned char *bytes, size_t size);

/* Knows twemproxy's md5, crc32a, one_at_a_time and FNV-1a hashes, but not its others. */
uint64_t reference_position(const samering_options *options, samering_text key);

/* Every point that stays on the ring, ascending. At a shared position the owner is first. */
span_list reference_points(const samering_node *nodes, size_t count,
                           const samering_options *options);

/* Those points in the order in which the scheme's search meets them from `position`. */
span_list reference_walk(const scheme *rule, span_list points, uint64_t position);

#endif
