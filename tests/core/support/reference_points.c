#include "reference.h"

#include <math.h>
#include <stdio.h>

enum { MOST_POINTS = 1 << 16 };

/* One node at a time, and what the rules need to know of the others. */
typedef struct plan {
    const scheme *rule;
    const samering_options *options;
    double nodes;
    double total;
    bool any_weight_given;
    bool any_above_one;
    int32_t index;
    samering_text label;
    double weight;
    uint32_t own_vnodes;
    span_list points;
} plan;

static bool is(const plan *work, const char *name)
{
    return is_named(work->rule, name);
}

static double counted_weight(const scheme *rule, const samering_node *node)
{
    bool given_zero = (node->given & SAMERING_WEIGHT) && rule->zero != ZERO_IS_ONE;
    return node->weight > 0 || given_zero ? node->weight : 1;
}

/* node-hashring takes what lies between the first two colons for the port, as a number. */
static samering_text without_default_port(samering_text label, uint32_t default_port)
{
    const char *string = join(label, TEXT("\0")).data;
    const char *colon = strchr(string, ':');
    char *end = NULL;
    if (colon && strtoul(colon + 1, &end, 10) == default_port && (*end == ':' || !*end)) {
        label.size = (size_t)(colon - string);
    }
    return label;
}

static samering_text hashed_label(const plan *work, const samering_node *node)
{
    samering_text label = node->label.size ? node->label : node->name;
    if (work->options->default_port) {
        return without_default_port(label, work->options->default_port);
    }
    bool cuts = is(work, "libmemcached") || is(work, "libmemcached-unweighted") ||
                (is(work, "twemproxy") && !node->label.size);
    if (cuts && label.size > 6 && memcmp(label.data + label.size - 6, ":11211", 6) == 0) {
        label.size -= 6;
    }
    return label;
}

static double vnodes(const plan *work, uint32_t fallback)
{
    uint32_t of_ring = work->options->vnodes ? work->options->vnodes : fallback;
    return work->own_vnodes ? work->own_vnodes : of_ring;
}

static void put(plan *work, uint64_t position)
{
    check(work->points.count < MOST_POINTS);
    work->points.at[work->points.count++] = (samering_span){position, position, work->index};
}

/* Lasts until the next call. */
static samering_text numbered(const plan *work, const char *separator, uint32_t number)
{
    static char buffer[SAMERING_MAX_NAME + 16];
    memcpy(buffer, work->label.data, work->label.size);
    int end = snprintf(buffer + work->label.size, 16, "%s%u", separator, number);
    return (samering_text){buffer, work->label.size + (size_t)end};
}

static samering_text with_word(samering_text prefix, uint32_t word)
{
    static unsigned char buffer[SAMERING_MAX_NAME + 16];
    memcpy(buffer, prefix.data, prefix.size);
    for (size_t i = 0; i < 4; i++) {
        buffer[prefix.size + i] = (unsigned char)(word >> 8 * i);
    }
    return (samering_text){(const char *)buffer, prefix.size + 4};
}

static void ketama(plan *work, double digests, size_t words)
{
    const samering_options *options = work->options;
    bool named = is(work, "node-hashring") && options->hash.size;
    for (uint32_t j = 0; j < floor(digests); j++) {
        samering_hash hash = {0};
        samering_text input = numbered(work, "-", j);
        if (options->hash_function) {
            check_ok(options->hash_function(options->hash_context, input, &hash, &problem));
        } else {
            openssl_digest(named ? options->hash.data : "md5", input, hash.digest);
        }
        for (size_t i = 0; i < words; i++) {
            put(work, little_endian(hash.digest + 4 * i, 4));
        }
    }
}

static void chain(plan *work, samering_text prefix)
{
    uint32_t point = 0;
    for (uint32_t j = 0; j < 160 * work->weight; j++) {
        point = zlib_crc32(with_word(prefix, point));
        put(work, point);
    }
}

static samering_text nginx_prefix(samering_text label)
{
    if (label.size >= 5 && memcmp(label.data, "unix:", 5) == 0) {
        return join((samering_text){label.data + 5, label.size - 5}, TEXT("\0"));
    }
    size_t port = label.size;
    while (port > 0 && label.data[port - 1] >= '0' && label.data[port - 1] <= '9') {
        port--;
    }
    if (port == 0 || label.data[port - 1] != ':') {
        return join(label, TEXT("\0"));
    }
    return join(join((samering_text){label.data, port - 1}, TEXT("\0")),
                (samering_text){label.data + port, label.size - port});
}

static void key_hashes(plan *work, const char *separator, double count)
{
    for (uint32_t j = 0; j < count; j++) {
        put(work, reference_position(work->options, numbered(work, separator, j)));
    }
}

static void leading_words(plan *work, const char *hash, double count)
{
    for (uint32_t j = 0; j < floor(count); j++) {
        unsigned char digest[64];
        openssl_digest(hash, numbered(work, ":", j), digest);
        put(work, big_endian(digest, 4));
    }
}

static double single(double value)
{
    return (float)value;
}

static void place_node(plan *work)
{
    double w = work->weight;
    double n = work->nodes;
    double total = work->total > 0 ? work->total : 1;
    double share = single(single(w) / single(total));
    if (is(work, "ketama")) {
        ketama(work, single(share * 40 * n), 4);
    } else if (is(work, "hash_ring")) {
        ketama(work, 40 * n * w / total, 3);
    } else if (is(work, "node-hashring")) {
        uint32_t of_ring = work->options->vnodes ? work->options->vnodes : 40;
        bool own = work->own_vnodes && work->own_vnodes != of_ring;
        ketama(work, own ? work->own_vnodes : w / total * of_ring * n,
               work->options->points_per_hash ? work->options->points_per_hash : 4);
    } else if (strstr(work->rule->name, "libhashring")) {
        key_hashes(work, is(work, "libhashring") ? "" : "-", vnodes(work, 128));
    } else if (is(work, "set-consistenthash")) {
        for (uint32_t j = 1; j <= floor(w * 100); j++) {
            unsigned char digest[64];
            openssl_digest("sha1", numbered(work, "-", j), digest);
            put(work, little_endian(digest, 4));
        }
    } else if (is(work, "go-consistenthash")) {
        for (uint32_t j = 0; j < vnodes(work, 1); j++) {
            samering_text input = j ? with_word(work->label, j) : work->label;
            put(work, reference_position(work->options, input));
        }
    } else if (is(work, "libmemcached-unweighted") && !work->any_above_one) {
        key_hashes(work, "-", 100);
    } else if (is(work, "spymemcached") && !work->any_weight_given) {
        ketama(work, 40, 4);
    } else if (is(work, "nginx")) {
        chain(work, nginx_prefix(work->label));
    } else if (is(work, "resty-chash")) {
        chain(work, work->label);
    } else if (is(work, "dalli")) {
        leading_words(work, "sha1", 160 * n * w / total);
    } else if (is(work, "redis-rb")) {
        leading_words(work, "md5", vnodes(work, 160));
    } else if (is(work, "redis-rb-4")) {
        key_hashes(work, ":", vnodes(work, 160));
    } else if (is(work, "uhashring")) {
        key_hashes(work, "-", vnodes(work, 160) * w);
    } else if (is(work, "uhashring-ketama")) {
        ketama(work, vnodes(work, 40) * n * w / total, 4);
    } else if (is(work, "mpchash")) {
        put(work, mpchash_hash(work->label, 12345));
    } else {
        ketama(work, single(single(single(share * 160) / 4) * n), 4);
    }
}

static tie sorting_tie;
static const samering_text *sorting_labels;

static int compare_points(const void *left, const void *right)
{
    const samering_span *a = left;
    const samering_span *b = right;
    if (a->first != b->first) {
        return a->first < b->first ? -1 : 1;
    }
    if (sorting_tie != SHORTER_WINS) {
        return sorting_tie == FIRST_WINS ? a->node - b->node : b->node - a->node;
    }
    samering_text label = sorting_labels[a->node];
    samering_text other = sorting_labels[b->node];
    return label.size == other.size ? compare_text(label, other)
                                    : (int)label.size - (int)other.size;
}

span_list reference_points(const samering_node *nodes, size_t count,
                           const samering_options *options)
{
    static samering_span room[MOST_POINTS];
    plan work = {.rule = scheme_named(options->scheme.data), .options = options};
    work.nodes = (double)count;
    work.points.at = room;
    for (size_t i = 0; i < count; i++) {
        work.total += counted_weight(work.rule, &nodes[i]);
        work.any_weight_given |= nodes[i].weight > 0 || (nodes[i].given & SAMERING_WEIGHT);
        work.any_above_one |= nodes[i].weight > 1;
    }
    samering_text *labels = scratch(count, sizeof *labels);
    for (size_t i = 0; i < count; i++) {
        work.index = (int32_t)i;
        work.label = labels[i] = hashed_label(&work, &nodes[i]);
        work.weight = counted_weight(work.rule, &nodes[i]);
        work.own_vnodes = nodes[i].vnodes;
        place_node(&work);
    }
    sorting_tie = work.rule->tie;
    sorting_labels = labels;
    qsort(room, work.points.count, sizeof *room, compare_points);

    span_list kept = {scratch(work.points.count, sizeof *room), 0};
    for (size_t i = 0; i < work.points.count; i++) {
        if (work.rule->tie != LAST_STAYS || i == 0 || room[i].first != room[i - 1].first) {
            kept.at[kept.count++] = room[i];
        }
    }
    return kept;
}

span_list reference_walk(const scheme *rule, span_list points, uint64_t position)
{
    span_list walk = {scratch(points.count, sizeof *points.at), 0};
    size_t passed = 0;
    bool strict = rule->search == AFTER || rule->search == AT_OR_BEFORE;
    while (passed < points.count && (points.at[passed].first < position ||
                                     (strict && points.at[passed].first == position))) {
        passed++;
    }
    if (rule->search != AT_OR_BEFORE) {
        for (; walk.count < points.count; walk.count++) {
            walk.at[walk.count] = points.at[(passed + walk.count) % points.count];
        }
        return walk;
    }
    /* Backwards, but a shared position still shows its owner first. */
    for (size_t end = passed; walk.count < points.count;) {
        end = end ? end : points.count;
        size_t start = end - 1;
        while (start > 0 && points.at[start - 1].first == points.at[start].first) {
            start--;
        }
        memcpy(walk.at + walk.count, points.at + start, (end - start) * sizeof *walk.at);
        walk.count += end - start;
        end = start;
    }
    return walk;
}
