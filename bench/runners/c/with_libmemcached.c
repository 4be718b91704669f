/* libmemcached, which picks a server without connecting to it. */
#include "protocol.h"

#include <libmemcached/memcached.h>

static memcached_st *client;

static void get(const samering_text *keys, size_t count, int32_t *owners)
{
    for (size_t i = 0; i < count; i++) {
        owners[i] = (int32_t)memcached_generate_hash(client, keys[i].data, keys[i].size);
    }
}

static void chain(const samering_text *keys, size_t count, int32_t *owners)
{
    int32_t zero = opaque_zero;
    int32_t owner = 0;
    for (size_t i = 0; i < count; i++) {
        const char *key = keys[i].data + (owner & zero);
        owner = (int32_t)memcached_generate_hash(client, key, keys[i].size);
        owners[i] = owner;
    }
}

static void check(memcached_return_t status)
{
    if (status != MEMCACHED_SUCCESS) {
        fail(memcached_strerror(client, status));
    }
}

work prepare(lines names, footprint *size)
{
    (void)size;
    client = memcached_create(NULL);
    for (size_t i = 0; i < names.count; i++) {
        memcached_server_st *server = memcached_servers_parse(names.items[i].data);
        check(memcached_server_push(client, server));
        memcached_server_list_free(server);
    }
    if (setting_is("BENCH_SCHEME", "libmemcached")) {
        check(memcached_behavior_set(client, MEMCACHED_BEHAVIOR_KETAMA_WEIGHTED, 1));
    } else if (setting_is("BENCH_SCHEME", "libmemcached-unweighted")) {
        check(memcached_behavior_set(client, MEMCACHED_BEHAVIOR_KETAMA, 1));
    }
    return setting_is("BENCH_WORK", "chain") ? chain : get;
}
