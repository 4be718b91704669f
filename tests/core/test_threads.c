/* Threads look up while another changes the ring. Meant for ThreadSanitizer. */
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/rings.h"

enum { READERS = 3, KEYS = 70, CHANGES = 24, STATES = 4 };

/* The writer goes round four states: a node added, marked down, marked up, removed. */
typedef struct shared {
    pthread_mutex_t lock; /* guards only taking a reference to `ring` */
    samering *ring;
    size_t state;
    const int32_t *owners[STATES];
    const char *fingerprints[STATES];
    atomic_bool done;
    atomic_int faults;
    atomic_int readings;
} shared;

static const samering_node extra = {.name = SAMERING_TEXT("extra")};

static samering *advance(const samering *ring, size_t state)
{
    samering *next = NULL;
    if (state == 0) {
        samering_add(ring, &extra, 1, &next, NULL);
    } else if (state == 1) {
        samering_mark_down(ring, extra.name, &next, NULL);
    } else if (state == 2) {
        samering_mark_up(ring, extra.name, &next, NULL);
    } else {
        samering_remove(ring, &extra.name, 1, &next, NULL);
    }
    return next;
}

static bool reads_right(const shared *all, const samering *ring, size_t state)
{
    const samering_text *keys = sample_keys();
    const int32_t *wanted = all->owners[state];
    int32_t owners[KEYS];
    int32_t replicas[2];
    char fingerprint[SAMERING_FINGERPRINT_SIZE];
    samering *own_change = advance(ring, state);
    samering_balancer *balancer = NULL;
    bool right = samering_get_many(ring, keys, KEYS, owners, NULL) == SAMERING_OK &&
                 memcmp(owners, wanted, sizeof owners) == 0 &&
                 samering_get(ring, keys[1].data, keys[1].size, NULL) == wanted[1] &&
                 samering_replicas(ring, keys[2], 2, true, replicas, NULL) == 2 &&
                 replicas[0] == wanted[2] &&
                 samering_balancer_new(ring, 2, &balancer, NULL) == SAMERING_OK &&
                 samering_acquire(balancer, ring, keys[3], NULL) == wanted[3] &&
                 samering_fingerprint(ring, fingerprint, NULL) == SAMERING_OK &&
                 strcmp(fingerprint, all->fingerprints[state]) == 0 && own_change;
    samering_balancer_free(balancer);
    samering_free(own_change);
    return right;
}

static void *keep_reading(void *context)
{
    shared *all = context;
    while (!atomic_load_explicit(&all->done, memory_order_relaxed)) {
        pthread_mutex_lock(&all->lock);
        samering *ring = samering_copy(all->ring);
        size_t state = all->state;
        pthread_mutex_unlock(&all->lock);
        /* Relaxed, so that the test lends the library no ordering of its own. */
        atomic_fetch_add_explicit(&all->readings, 1, memory_order_relaxed);
        sched_yield();
        atomic_fetch_add_explicit(&all->faults, !reads_right(all, ring, state),
                                  memory_order_relaxed);
        samering_free(ring);
    }
    return NULL;
}

static void keep_changing(shared *all)
{
    for (int change = 1; change <= CHANGES; change++) {
        int seen = atomic_load_explicit(&all->readings, memory_order_relaxed);
        samering *old = all->ring;
        samering *next = advance(old, all->state);
        while (atomic_load_explicit(&all->readings, memory_order_relaxed) == seen) {
            sched_yield();
        }
        pthread_mutex_lock(&all->lock);
        all->ring = next;
        all->state = (all->state + 1) % STATES;
        pthread_mutex_unlock(&all->lock);
        samering_free(old);
    }
}

static void race(const samering_options *options)
{
    note("%s", options->scheme.data);
    shared all = {.lock = PTHREAD_MUTEX_INITIALIZER};
    const samering *ring = build(plain_nodes(3), 3, options);
    for (size_t state = 0; state < STATES; state++) {
        all.owners[state] = get_many(ring, sample_keys(), KEYS);
        all.fingerprints[state] = fingerprint_of(ring);
        ring = hold_ring(advance(ring, state));
    }
    check_ok(samering_new(plain_nodes(3), 3, options, &all.ring, &problem));
    pthread_t readers[READERS];
    for (size_t i = 0; i < READERS; i++) {
        check_equal(pthread_create(&readers[i], NULL, keep_reading, &all), 0);
    }
    keep_changing(&all);
    all.done = true;
    for (size_t i = 0; i < READERS; i++) {
        check_equal(pthread_join(readers[i], NULL), 0);
    }
    samering_free(all.ring);
    check_equal(all.faults, 0);
}

TEST(every_answer_belongs_to_the_ring_that_was_asked)
{
    EACH_SCHEME(rule) {
        samering_options options = options_for(rule);
        race(&options);
    }
    race(OPTIONS(.scheme = TEXT("node-hashring"), .hash = TEXT("sha256")));
}

static void *build_first_ring(void *owner)
{
    samering *ring = NULL;
    if (samering_loads(TEXT("scheme = dalli\na\nb\nc\n"), NULL, &ring, NULL) == SAMERING_OK) {
        samering_get_many(ring, &TEXT("key"), 1, owner, NULL);
    }
    samering_free(ring);
    return NULL;
}

/* Runs first, so that the threads meet whatever the library sets up once. */
TEST(threads_may_make_the_first_rings_at_once)
{
    pthread_t threads[READERS];
    int32_t owners[READERS];
    for (size_t i = 0; i < READERS; i++) {
        owners[i] = SAMERING_FAILED;
        check_equal(pthread_create(&threads[i], NULL, build_first_ring, &owners[i]), 0);
    }
    for (size_t i = 0; i < READERS; i++) {
        check_equal(pthread_join(threads[i], NULL), 0);
    }
    for (size_t i = 0; i < READERS; i++) {
        check_equal(owners[i], get(parse(TEXT("scheme = dalli\na\nb\nc\n")), TEXT("key")));
    }
}

TEST(a_ring_works_after_fork)
{
    const samering *ring = parse(TEXT("scheme = node-hashring\nhash = sha256\na\nb\nc\n"));
    shared all = {.owners = {get_many(ring, sample_keys(), KEYS)},
                  .fingerprints = {fingerprint_of(ring)}};
    pid_t child = fork();
    if (child == 0) {
        _exit(!reads_right(&all, ring, 0));
    }
    int status = -1;
    check_equal(waitpid(child, &status, 0), child);
    check_equal(status, 0);
}

int main(void)
{
    const struct CMUnitTest threads[] = {
        CASE(threads_may_make_the_first_rings_at_once),
        CASE(every_answer_belongs_to_the_ring_that_was_asked),
        CASE(a_ring_works_after_fork),
    };
    return cmocka_run_group_tests(threads, NULL, NULL);
}
