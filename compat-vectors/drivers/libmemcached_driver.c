/* Drives libmemcached, which resolves and connects only when it is given a command. */
#define _DEFAULT_SOURCE
#include <libmemcached/memcached.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_SERVERS = 100, MAX_LINE = 4096 };

static memcached_st *client;
static char names[MAX_SERVERS][MAX_LINE];

static void require(bool holds, const char *what)
{
    if (!holds) {
        (void)fprintf(stderr, "failed: %s\n", what);
        exit(1);
    }
}

static void set(memcached_behavior_t behavior, uint64_t value, const char *what)
{
    require(memcached_success(memcached_behavior_set(client, behavior, value)), what);
}

static void start_ring(const char *scheme)
{
    memcached_free(client);
    client = memcached_create(NULL);
    if (strcmp(scheme, "libmemcached") == 0) {
        set(MEMCACHED_BEHAVIOR_KETAMA_WEIGHTED, 1, scheme);
    } else if (strcmp(scheme, "libmemcached-unweighted") == 0) {
        set(MEMCACHED_BEHAVIOR_KETAMA, 1, scheme);
    }
}

static void set_hash(const char *name)
{
    static const char *const hashes[] = {
        [MEMCACHED_HASH_DEFAULT] = "one_at_a_time",
        [MEMCACHED_HASH_MD5] = "md5",
        [MEMCACHED_HASH_CRC] = "crc",
        [MEMCACHED_HASH_FNV1_64] = "fnv1_64",
        [MEMCACHED_HASH_FNV1A_64] = "fnv1a_64",
        [MEMCACHED_HASH_FNV1_32] = "fnv1_32",
        [MEMCACHED_HASH_FNV1A_32] = "fnv1a_32",
        [MEMCACHED_HASH_HSIEH] = "hsieh",
        [MEMCACHED_HASH_MURMUR] = "murmur",
        [MEMCACHED_HASH_JENKINS] = "jenkins",
        [MEMCACHED_HASH_MURMUR3] = "murmur3",
    };
    size_t hash = 0;
    while (strcmp(hashes[hash], name) != 0) {
        require(++hash < sizeof hashes / sizeof *hashes, name);
    }
    set(MEMCACHED_BEHAVIOR_HASH, hash, name);
}

static void add_server(char *name, const char *weight)
{
    uint32_t index = memcached_server_count(client);
    require(index < MAX_SERVERS, "too many servers");
    (void)snprintf(names[index], MAX_LINE, "%s", name);

    in_port_t port = MEMCACHED_DEFAULT_PORT;
    char *colon = strrchr(name, ':');
    if (colon) {
        *colon = '\0';
        port = (in_port_t)strtoul(colon + 1, NULL, 10);
    }
    uint32_t number = (uint32_t)strtoul(weight, NULL, 10);
    require(memcached_success(memcached_server_add_with_weight(client, name, port, number)), name);
}

static void print_owner(const char *hex)
{
    char key[MAX_LINE / 2] = "";
    size_t size = strlen(hex) / 2;
    for (size_t i = 0; i < size; i++) {
        char digits[] = {hex[2 * i], hex[2 * i + 1], '\0'};
        key[i] = (char)strtoul(digits, NULL, 16);
    }
    puts(names[memcached_generate_hash(client, key, size)]);
}

int main(void)
{
    char line[MAX_LINE];
    while (fgets(line, sizeof line, stdin)) {
        char *rest = line;
        const char *verb = strsep(&rest, "\t\n");
        char *argument = strsep(&rest, "\t\n");
        if (strcmp(verb, "ring") == 0) {
            start_ring(argument);
        } else if (strcmp(verb, "option") == 0) {
            require(strcmp(argument, "hash") == 0, argument);
            set_hash(strsep(&rest, "\n"));
        } else if (strcmp(verb, "node") == 0) {
            add_server(argument, strsep(&rest, "\t"));
        } else if (strcmp(verb, "get") == 0) {
            print_owner(argument);
        } else {
            require(strcmp(verb, "build") == 0, verb);
        }
    }
    memcached_free(client);
    return 0;
}
