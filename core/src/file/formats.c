/* Each format is known by a line that no ring file would hold. */
#include "file/formats.h"

#include "base/number.h"
#include "base/slice.h"

#define IMPORT ", not a ring file; `samering import` converts it"
#define BY_HAND ", not a ring file; write one node a line, with no other marks"

static const char twemproxy[] = "twemproxy's configuration" IMPORT;
static const char nginx[] = "nginx's configuration" IMPORT;
static const char haproxy[] = "HAProxy's configuration" IMPORT;
static const char envoy[] = "Envoy's configuration" IMPORT;
static const char cluster_nodes[] = "the output of CLUSTER NODES" IMPORT;

/* What follows a node's name in a ring file is a number, a field or a mark. */
static bool is_foreign(samering_text word)
{
    double number;
    return word.size && word.data[0] != '#' && !smr_contains(word, "=") &&
           !smr_parse_number(word, &number) && !smr_is_any_case(word, "down");
}

static const char *program_of(samering_text first, samering_text second, samering_text rest)
{
    static const struct {
        const char *key, *program;
    } keys[] = {{"distribution:", twemproxy}, {"auto_eject_hosts:", twemproxy},
                {"listen:", twemproxy},       {"static_resources:", envoy},
                {"static_resources", envoy},  {"load_assignment:", envoy},
                {"load_assignment", envoy},   {"loadAssignment", envoy},
                {"worker_processes", nginx}};
    for (size_t i = 0; i < SMR_COUNT(keys); i++) {
        if (smr_is(first, keys[i].key)) {
            return keys[i].program;
        }
    }
    if (!is_foreign(second)) {
        return NULL;
    }
    if (smr_is(first, "upstream") || (smr_is(first, "server") && smr_contains_any(second, ":.{"))) {
        return nginx;
    }
    if (smr_is(first, "server")) {
        samering_text third = smr_take_word(&rest, " \t\"");
        return smr_contains_any(third, ":.") ? haproxy : NULL;
    }
    bool is_node_id = first.size == 40 && smr_contains(second, ":");
    return is_node_id && (smr_contains(rest, "master") || smr_contains(rest, "slave"))
               ? cluster_nodes
               : NULL;
}

/* `[::1]:80` and `{a}` are names. */
static const char *notation_of(samering_text line, bool is_first)
{
    samering_text inside = smr_trim(smr_from(line, 1));
    if (smr_is_one_of(line.data[0], "[{") &&
        (inside.size == 0 || smr_is_one_of(inside.data[0], "\"'{]}"))) {
        return "JSON" BY_HAND;
    }
    /* What a failed query of service discovery leaves behind. */
    if (is_first && (smr_is(line, "null") || smr_is(line, "undefined") || smr_is(line, "None"))) {
        return "JSON" BY_HAND;
    }
    if (is_first && line.data[0] == '<' && line.data[line.size - 1] == '>' && line.size > 2) {
        return "XML or a web page" BY_HAND;
    }
    bool is_item = smr_starts_with(line, smr_text("- ")) && is_foreign(smr_take(&inside, " \t"));
    return is_item ? "a YAML list" BY_HAND : NULL;
}

const char *smr_other_format(samering_text file)
{
    const char *notation = NULL;
    bool is_first = true;
    while (file.size) {
        const samering_text mark = SAMERING_TEXT("\xef\xbb\xbf");
        samering_text line = smr_take(&file, "\r\n");
        line = smr_trim(smr_from(line, smr_starts_with(line, mark) ? mark.size : 0));
        if (line.size == 0 || line.data[0] == '#') {
            continue;
        }
        notation = notation ? notation : notation_of(line, is_first);
        is_first = false;
        /* Putting each line in quotes makes it load, but does not make it a ring file. */
        samering_text first = smr_take_word(&line, " \t\"{");
        samering_text second = smr_take_word(&line, " \t\";");
        const char *program = program_of(first, second, line);
        if (program) {
            return program;
        }
    }
    return notation;
}
