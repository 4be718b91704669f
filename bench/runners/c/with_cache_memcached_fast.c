/* Perl's Cache::Memcached::Fast. From Perl it picks a server only while sending to it, so this
 * calls the C functions that its extension exports. They have no installed header. */
#include "protocol.h"

#include <string.h>

enum { KETAMA_POINTS = 150, STATE_BYTES = 1024 /* far more than it has */ };

void dispatch_init(void *state);
void dispatch_set_ketama_points(void *state, int points);
int dispatch_add_server(void *state, const char *host, size_t host_size, const char *port,
                        size_t port_size, double weight, int index);
int dispatch_key(void *state, const char *key, size_t size);

static void *dispatcher;

static void get(const samering_text *keys, size_t count, int32_t *owners)
{
    for (size_t i = 0; i < count; i++) {
        owners[i] = dispatch_key(dispatcher, keys[i].data, keys[i].size);
    }
}

work prepare(lines names, footprint *size)
{
    (void)size;
    dispatcher = allocate(1, STATE_BYTES);
    dispatch_init(dispatcher);
    dispatch_set_ketama_points(dispatcher, KETAMA_POINTS);
    for (size_t i = 0; i < names.count; i++) {
        const char *host = names.items[i].data;
        size_t host_size = strcspn(host, ":");
        const char *port = host + host_size + 1;
        if (dispatch_add_server(dispatcher, host, host_size, port, strlen(port), 1, (int)i) == -1) {
            fail("cannot add a server");
        }
    }
    return get;
}
