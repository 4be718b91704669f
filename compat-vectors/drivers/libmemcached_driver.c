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

static void start_ring(const char *scheme)
{
    memcached_behavior_t behavior = strcmp(scheme, "libmemcached") == 0
                                        ? MEMCACHED_BEHAVIOR_KETAMA_WEIGHTED
                                        : MEMCACHED_BEHAVIOR_KETAMA;
    memcached_free(client);
    client = memcached_create(NULL);
    require(memcached_success(memcached_behavior_set(client, behavior, 1)), scheme);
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
