#include "vectors.h"

#include <glob.h>

#define FOLDER SOURCE_ROOT "/compat-vectors/"

static void release_json(void *json)
{
    json_decref(json);
}

json_t *read_vectors(const char *name)
{
    json_error_t error;
    json_t *file = json_load_file(format(FOLDER "%s.json", name).data, JSON_ALLOW_NUL, &error);
    if (!file) {
        fail_at(HERE(name), "%s", error.text);
    }
    return hold(file, release_json);
}

samering_text text_in(const json_t *string)
{
    return (samering_text){json_string_value(string), json_string_length(string)};
}

/* Takes a member out, so that whatever is left over was not understood. */
static json_t *take(json_t *object, const char *name)
{
    json_t *member = json_incref(json_object_get(object, name));
    json_object_del(object, name);
    return member ? hold(member, release_json) : NULL;
}

static uint32_t take_count(json_t *object, const char *name)
{
    return (uint32_t)json_integer_value(take(object, name));
}

static samering_node read_node(json_t *record)
{
    json_t *rest = hold(json_copy(record), release_json);
    const json_t *weight = take(rest, "weight");
    samering_node node = {.name = text_in(take(rest, "name")),
                          .label = text_in(take(rest, "label")),
                          .zone = text_in(take(rest, "zone")),
                          .vnodes = take_count(rest, "vnodes"),
                          .down = json_boolean_value(take(rest, "down")),
                          .weight = json_number_value(weight),
                          .given = weight ? SAMERING_WEIGHT : 0};
    check_equal(json_object_size(rest), 0);
    return node;
}

static samering_options read_options(const char *scheme_name, json_t *record)
{
    json_t *rest = hold(json_copy(record), release_json);
    samering_options options = {.scheme = text(scheme_name),
                                .hash = text_in(take(rest, "hash")),
                                .hash_tag = text_in(take(rest, "hash_tag")),
                                .vnodes = take_count(rest, "vnodes"),
                                .points_per_hash = take_count(rest, "points_per_hash"),
                                .default_port = take_count(rest, "default_port"),
                                .probes = take_count(rest, "probes"),
                                .slots = take_count(rest, "slots")};
    check_equal(json_object_size(rest), 0);
    return options;
}

static samering *take_step(const samering *ring, const json_t *step)
{
    samering_text operation = text_in(json_object_get(step, "op"));
    if (same_text(operation, TEXT("add"))) {
        samering_node node = read_node(json_object_get(step, "node"));
        return added(ring, &node, 1);
    }
    if (same_text(operation, TEXT("remove"))) {
        return removed(ring, text_in(json_object_get(step, "name")));
    }
    check_text(operation, TEXT("swap"));
    return swapped(ring, text_in(json_object_get(step, "from")),
                   text_in(json_object_get(step, "to")));
}

samering *build_case(const char *scheme_name, const json_t *vector)
{
    const json_t *records = json_object_get(vector, "nodes");
    size_t count = json_array_size(records);
    samering_node *nodes = scratch(count, sizeof *nodes);
    for (size_t i = 0; i < count; i++) {
        nodes[i] = read_node(json_array_get(records, i));
    }
    samering_options options = read_options(scheme_name, json_object_get(vector, "options"));
    samering *ring = build(nodes, count, &options);
    const json_t *steps = json_object_get(vector, "steps");
    for (size_t i = 0; i < json_array_size(steps); i++) {
        ring = take_step(ring, json_array_get(steps, i));
    }
    return ring;
}

static size_t visit_file(const char *name, void (*visit)(const char *scheme_name, json_t *vector))
{
    const json_t *file = read_vectors(name);
    const json_t *cases = json_object_get(file, "cases");
    note("%s.json", name);
    check_text(text_in(json_object_get(file, "scheme")), text(name));
    check_equal(json_array_size(cases), json_integer_value(json_object_get(file, "case_count")));
    for (size_t i = 0; i < json_array_size(cases); i++) {
        json_t *vector = json_array_get(cases, i);
        const char *kernel = getenv("SAMERING_KERNEL");
        note("%s.json, case %s, kernel %s", name,
             json_string_value(json_object_get(vector, "name")), kernel ? kernel : "unforced");
        visit(name, vector);
    }
    return json_array_size(cases);
}

static void release_paths(void *paths)
{
    globfree(paths);
}

size_t for_each_case(void (*visit)(const char *scheme_name, json_t *vector))
{
    glob_t *paths = scratch(1, sizeof *paths);
    check_equal(glob(FOLDER "*.json", 0, NULL, paths), 0);
    hold(paths, release_paths);
    size_t cases = 0;
    for (size_t i = 0; i < paths->gl_pathc; i++) {
        const char *file = paths->gl_pathv[i] + strlen(FOLDER);
        const char *name = format("%.*s", (int)(strlen(file) - strlen(".json")), file).data;
        cases += strcmp(name, "keys") == 0 ? 0 : visit_file(name, visit);
    }
    return cases;
}
