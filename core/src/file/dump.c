/* A ring as a ring file. It writes only what was given, since that matters to later changes. */
#include "base/number.h"
#include "base/writer.h"
#include "file/lookalikes.h"
#include "ring/ring.h"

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

static void write_value(smr_writer *writer, smr_value value)
{
    if (value.kind == SMR_TEXT) {
        write_word(writer, value.text, false);
    } else {
        smr_write_string(writer, smr_number(smr_as_double(value)).text);
    }
}

static void write_settings(smr_writer *writer, const smr_options *options)
{
    for (const smr_field *option = smr_option_fields; option->name; option++) {
        if (options->given & option->bit) {
            smr_write_string(writer, option->name);
            smr_write_string(writer, " = ");
            write_value(writer, smr_field_value(option, options));
            smr_write_string(writer, "\n");
        }
    }
}

static void write_node(smr_writer *writer, const smr_node *node, bool first)
{
    samering_text name = node->plain.name;
    bool like_a_title = first && !(node->given & SAMERING_WEIGHT) && !smr_has_port(name);
    write_word(writer, name, like_a_title || smr_other_reading(name));
    for (const smr_field *field = smr_node_fields; field->name; field++) {
        if (node->given & field->bit & ~(unsigned)SAMERING_DOWN) {
            smr_write_string(writer, " ");
            smr_write_string(writer, field->bit == SAMERING_WEIGHT ? "" : field->name);
            smr_write_string(writer, field->bit == SAMERING_WEIGHT ? "" : "=");
            write_value(writer, smr_field_value(field, node));
        }
    }
    smr_write_string(writer, node->flags & SMR_SWAPPED ? " swapped" : "");
    smr_write_string(writer, node->plain.down ? " down\n" : "\n");
}

samering_status samering_dump(const samering *ring, char *file, size_t capacity, size_t *size,
                              samering_error *error)
{
    if (ring->settings.hasher.function) {
        return smr_invalid(error,
                           "a ring with a function as hash has no dump; name a hash instead");
    }
    smr_writer writer = {file, capacity, 0};
    write_settings(&writer, &ring->settings.options);
    smr_write_string(&writer, samering_size(ring) ? "\n" : "");
    for (size_t i = 0; i < samering_size(ring); i++) {
        write_node(&writer, &ring->nodes[i], i == 0);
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
