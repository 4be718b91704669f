#include "vectors.h"

#include <dirent.h>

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

/* Nodes and options go by name, as settings, so that any of them may be in a file. */
typedef struct setting_list {
    samering_setting at[1024];
    size_t count;
} setting_list;

static void add_settings(setting_list *list, json_t *record, samering_text node)
{
    const char *name;
    json_t *value;
    json_object_foreach(record, name, value) {
        if (node.size && strcmp(name, "name") == 0) {
            continue;
        }
        check(list->count < COUNT(list->at));
        list->at[list->count++] = (samering_setting){
            text(name),
            json_is_string(value)    ? text_in(value)
            : json_is_boolean(value) ? text(json_is_true(value) ? "true" : "false")
                                     : format("%.17g", json_number_value(value)),
            node};
    }
}

static samering_node read_node(json_t *record, setting_list *list)
{
    samering_node node = {.name = text_in(json_object_get(record, "name"))};
    add_settings(list, record, node.name);
    return node;
}

static samering *take_step(const samering *ring, const json_t *step)
{
    samering_text operation = text_in(json_object_get(step, "op"));
    if (same_text(operation, TEXT("add"))) {
        setting_list *list = scratch(1, sizeof *list);
        samering_node node = read_node(json_object_get(step, "node"), list);
        samering *changed = NULL;
        check_ok(samering_add_with(ring, &node, 1, list->at, list->count, &changed, &problem));
        return hold_ring(changed);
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
    setting_list *list = scratch(1, sizeof *list);
    for (size_t i = 0; i < count; i++) {
        nodes[i] = read_node(json_array_get(records, i), list);
    }
    add_settings(list, json_object_get(vector, "options"), (samering_text){0});
    samering *ring = NULL;
    check_ok(samering_new_with(nodes, count, OPTIONS(.scheme = text(scheme_name)), list->at,
                               list->count, &ring, &problem));
    hold_ring(ring);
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

static int by_name(const void *a, const void *b)
{
    return compare_text(*(const samering_text *)a, *(const samering_text *)b);
}

size_t for_each_case(void (*visit)(const char *scheme_name, json_t *vector))
{
    samering_text names[256];
    size_t count = 0;
    DIR *folder = opendir(FOLDER);
    check(folder != NULL);
    for (const struct dirent *file; (file = readdir(folder));) {
        const char *ending = strrchr(file->d_name, '.');
        if (ending && strcmp(ending, ".json") == 0 && strcmp(file->d_name, "keys.json") != 0) {
            check(count < COUNT(names));
            names[count++] = format("%.*s", (int)(ending - file->d_name), file->d_name);
        }
    }
    closedir(folder);
    qsort(names, count, sizeof *names, by_name);
    size_t cases = 0;
    for (size_t i = 0; i < count; i++) {
        cases += visit_file(names[i].data, visit);
    }
    return cases;
}
