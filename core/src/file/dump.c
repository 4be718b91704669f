/* A ring as a ring file. It writes only what was given, since that matters to later changes. */
#include "base/number.h"
#include "base/writer.h"
#include "file/file.h"

static bool reads_back_bare(samering_text text)
{
    for (size_t i = 0; i < text.size; i++) {
        unsigned char byte = (unsigned char)text.data[i];
        if (byte <= ' ' || byte > '~' || strchr("\"'#,;=\\", byte)) {
            return false;
        }
    }
    return true;
}

static void write_word(smr_writer *writer, samering_text text, bool quoted)
{
    if (quoted || !reads_back_bare(text)) {
        smr_write_quoted(writer, text);
    } else {
        smr_write(writer, text);
    }
}

static void write_settings(smr_writer *writer, const smr_settings *settings)
{
    samering_options options = settings->options;
    options.scheme = smr_text(settings->scheme->name);
    options.hash = smr_text(settings->hash_name);
    options.hash_tag = (samering_text){settings->hash_tag, sizeof settings->hash_tag};
    for (const smr_option *option = smr_options; option < smr_options + SMR_OPTION_COUNT;
         option++) {
        if (!((options.given | SAMERING_SCHEME) & option->bit)) {
            continue;
        }
        smr_write_string(writer, option->name);
        smr_write_string(writer, " = ");
        if (option->most) {
            smr_write_string(writer, smr_number(*smr_option_number(&options, option)).text);
        } else {
            write_word(writer, *smr_option_text(&options, option), false);
        }
        smr_write_string(writer, "\n");
    }
}

static void write_field(smr_writer *writer, const char *lead, samering_text value)
{
    if (value.size) {
        smr_write_string(writer, lead);
        write_word(writer, value, false);
    }
}

static void write_node(smr_writer *writer, const samering_node *node, bool first)
{
    bool weighted = node->given & SAMERING_WEIGHT;
    bool like_a_title = first && !weighted && !smr_has_port(node->name);
    write_word(writer, node->name,
               like_a_title || smr_other_reading(node->name) ||
                   smr_has_port_and_weight(node->name));
    if (weighted) {
        write_field(writer, " ", smr_text(smr_number(node->weight).text));
    }
    if (node->vnodes) {
        write_field(writer, " vnodes=", smr_text(smr_number(node->vnodes).text));
    }
    write_field(writer, " label=", node->label);
    write_field(writer, " zone=", node->zone);
    smr_write_string(writer, node->given & SMR_SWAPPED ? " swapped" : "");
    smr_write_string(writer, node->down ? " down\n" : "\n");
}

samering_status samering_dump(const samering *ring, char *file, size_t capacity, size_t *size,
                              samering_error *error)
{
    if (ring->settings.hasher.function) {
        return smr_invalid(error,
                           "a ring with a function as hash has no dump; name a hash instead");
    }
    smr_writer writer = {file, capacity, 0};
    write_settings(&writer, &ring->settings);
    smr_write_string(&writer, ring->count ? "\n" : "");
    for (size_t i = 0; i < ring->count; i++) {
        write_node(&writer, &ring->nodes[i].given, i == 0);
    }
    if (writer.size > SAMERING_MAX_FILE) {
        return smr_invalid(
            error,
            "a ring file holds at most 32 MiB, and this ring needs %zu bytes; shorten its names",
            writer.size);
    }
    *size = writer.size;
    return SAMERING_OK;
}
