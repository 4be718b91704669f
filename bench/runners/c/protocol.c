/* The runners' protocol, which bench/README.md describes. */
#define _POSIX_C_SOURCE 200809L

#include "protocol.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_THREADS = 16 };

volatile int32_t opaque_zero;

typedef struct task {
    work run;
    const samering_text *keys;
    int32_t *owners;
    size_t count;
    size_t passes;
} task;

_Noreturn void fail(const char *message)
{
    (void)fprintf(stderr, "%s\n", message);
    exit(EXIT_FAILURE);
}

void *allocate(size_t count, size_t size)
{
    void *block = calloc(count + 1, size);
    if (!block) {
        fail("out of memory");
    }
    return block;
}

const char *setting(const char *name)
{
    const char *value = getenv(name);
    if (!value) {
        fail("the job is incomplete: see bench/README.md");
    }
    return value;
}

bool setting_is(const char *name, const char *value)
{
    return strcmp(setting(name), value) == 0;
}

uint32_t number_setting(const char *name)
{
    return (uint32_t)strtoul(setting(name), NULL, 10);
}

/* The lines last as long as the process. */
static lines read_lines(const char *path)
{
    FILE *file = fopen(path, "rb");
    long size = file && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    if (size <= 0) {
        fail("cannot open the nodes or the keys");
    }
    char *text = allocate((size_t)size, 1);
    rewind(file);
    if (fread(text, 1, (size_t)size, file) != (size_t)size || fclose(file) != 0) {
        fail("cannot read the nodes or the keys");
    }

    lines result = {0};
    for (const char *at = text; *at; at++) {
        result.count += *at == '\n';
    }
    if (result.count == 0) {
        fail("the nodes and the keys take a line each");
    }
    result.items = allocate(result.count, sizeof *result.items);
    for (size_t i = 0; i < result.count; i++) {
        size_t length = strcspn(text, "\n");
        result.items[i] = (samering_text){text, length};
        text[length] = '\0';
        text += length + 1;
    }
    return result;
}

static double now(size_t threads)
{
    struct timespec time;
    clock_gettime(threads > 1 ? CLOCK_MONOTONIC : CLOCK_PROCESS_CPUTIME_ID, &time);
    return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

static void *do_passes(void *argument)
{
    const task *part = argument;
    for (size_t pass = 0; pass < part->passes; pass++) {
        part->run(part->keys, part->count, part->owners);
    }
    return NULL;
}

/* The calling thread takes the first part. */
static void share_out(task whole, size_t threads)
{
    task parts[MOST_THREADS];
    pthread_t helpers[MOST_THREADS];
    for (size_t i = threads; i-- > 0;) {
        size_t first = whole.count * i / threads;
        size_t count = whole.count * (i + 1) / threads - first;
        parts[i] = (task){whole.run, whole.keys + first, whole.owners + first, count, whole.passes};
        if (i == 0) {
            do_passes(&parts[i]);
        } else if (pthread_create(&helpers[i], NULL, do_passes, &parts[i]) != 0) {
            fail("cannot start a thread");
        }
    }
    for (size_t i = 1; i < threads; i++) {
        pthread_join(helpers[i], NULL);
    }
}

static void print_owners(task done, lines nodes)
{
    for (size_t i = 0; i < done.count; i++) {
        size_t owner = (size_t)done.owners[i];
        printf("%s ", owner < nodes.count ? nodes.items[owner].data : "none");
    }
    printf("\n");
}

int main(void)
{
    static lines nodes;
    static lines keys;
    nodes = read_lines(setting("BENCH_NODES"));
    keys = read_lines(setting("BENCH_KEYS"));
    size_t threads = number_setting("BENCH_THREADS");
    if (threads < 1 || threads > MOST_THREADS) {
        fail("BENCH_THREADS must be from 1 to 16");
    }
    footprint size = {0};
    work run = prepare(nodes, &size);
    int32_t *owners = allocate(keys.count, sizeof *owners);
    printf("ready %zu %zu\n", size.bytes, size.points);

    char request[128];
    while (fflush(stdout) == 0 && fgets(request, sizeof request, stdin)) {
        char *rest = request + strcspn(request, " ");
        size_t first = strtoul(rest, &rest, 10);
        size_t count = strtoul(rest, &rest, 10);
        size_t passes = strtoul(rest, &rest, 10);
        if (first > keys.count || count > keys.count - first) {
            fail("there are not that many keys");
        }
        task whole = {run, keys.items + first, owners, count, passes};
        double start = now(threads);
        share_out(whole, threads);
        double elapsed = now(threads) - start;
        if (strncmp(request, "owners", strlen("owners")) == 0) {
            print_owners(whole, nodes);
        } else {
            printf("%.0f\n", elapsed);
        }
    }
    free(owners);
    return EXIT_SUCCESS;
}
