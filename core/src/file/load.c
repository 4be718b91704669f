/* From a ring file to a ring, with the file and the line in every message. */
#undef _GNU_SOURCE /* which would give strerror_r another meaning */
#undef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "base/utf8.h"
#include "base/writer.h"
#include "file/file.h"

/* `path, line 3: `, or whichever part of that is known. */
static smr_phrase place(const char *path, size_t line)
{
    smr_phrase phrase;
    char shown[300] = "";
    if (path) {
        /* The end of a long path says the most. */
        samering_text text = smr_text(path);
        size_t cut = text.size - smr_min(text.size, sizeof shown - 20);
        smr_writer writer = {shown, sizeof shown, 0};
        smr_write_string(&writer, cut ? "..." : "");
        for (size_t at = cut, size; at < text.size; at += size ? size : 1) {
            uint32_t code;
            size = smr_decode(text, at, &code);
            smr_write(&writer, size && !smr_is_control(code) ? (samering_text){path + at, size}
                                                             : smr_text("?"));
        }
        smr_end_string(&writer);
    }
    if (line) {
        snprintf(phrase.text, sizeof phrase.text, "%s%sline %zu: ", shown, path ? ", " : "", line);
    } else {
        snprintf(phrase.text, sizeof phrase.text, "%s%s", shown, path ? ": " : "");
    }
    return phrase;
}

static size_t line_of(const smr_listing *listing, const samering_error *fault)
{
    if (fault->node != SAMERING_NONE && (size_t)fault->node < listing->count) {
        return listing->node_lines[fault->node];
    }
    for (size_t i = 0; i < SMR_OPTION_COUNT; i++) {
        if (fault->option == smr_options[i].bit) {
            return listing->option_lines[i];
        }
    }
    return 0;
}

static void report_at(const char *path, size_t line, const samering_error *fault,
                      samering_error *error)
{
    /* The line takes the place of the index in `nodes[2] "name": ...`. */
    bool indexed = strncmp(fault->message, "nodes[", strlen("nodes[")) == 0;
    const char *after_index = indexed ? strchr(fault->message, ']') : NULL;
    smr_report(error, fault->status, smr_about_option(fault->option), "%s%s%s",
               place(path, line).text, after_index ? "node" : "",
               after_index ? after_index + 1 : fault->message);
}

static void override(smr_listing *listing, samering_options *options)
{
    for (size_t i = 0; i < SMR_OPTION_COUNT; i++) {
        const smr_option *option = &smr_options[i];
        if (!(options->given & option->bit)) {
            continue;
        }
        if (option->most) {
            *smr_option_number(&listing->options, option) = *smr_option_number(options, option);
        } else {
            *smr_option_text(&listing->options, option) = *smr_option_text(options, option);
        }
        listing->option_lines[i] = 0;
    }
    listing->options.given |= options->given;
    listing->options.hash_function = options->hash_function;
    listing->options.hash_context = options->hash_context;
}

static bool looks_like_title(const smr_listing *listing)
{
    for (size_t i = 1; i < listing->count; i++) {
        if (!(listing->nodes[i].given & SAMERING_WEIGHT) && !smr_has_port(listing->nodes[i].name)) {
            return false;
        }
    }
    return listing->first_is_lone_word && listing->count > 1;
}

static samering_status warn_of_file(samering *ring, const char *path, const smr_listing *listing,
                                    samering_error *error)
{
    if (looks_like_title(listing)) {
        SMR_TRY(smr_warn(ring, error,
                         "%s%s is read as a node, but has no weight or port as the others do; "
                         "start a title with #, or put a name in double quotes",
                         place(path, listing->node_lines[0]).text,
                         smr_quote(listing->nodes->name).text));
    }
    if (listing->hidden_text_line) {
        SMR_TRY(smr_warn(ring, error,
                         "%sthe quoted name starts or ends with a blank, or holds an invisible "
                         "character, and that is hashed; delete it, or write it as an escape",
                         place(path, listing->hidden_text_line).text));
    }
    samering_text scheme = smr_text(samering_scheme(ring));
    if (listing->weight_in_name_line && (smr_is(scheme, "dalli") || smr_is(scheme, "twemproxy"))) {
        SMR_TRY(smr_warn(ring, error,
                         "%shost:port:weight is read as one name; put a space before the weight, "
                         "or the name in double quotes",
                         place(path, listing->weight_in_name_line).text));
    }
    if (listing->ends_in_weight && smr_is(scheme, "ketama")) {
        SMR_TRY(smr_warn(ring, error,
                         "%sthe file has no final newline, so libketama would drop the last digit "
                         "of this weight and place keys differently; add the newline",
                         place(path, listing->node_lines[listing->count - 1]).text));
    }
    return SAMERING_OK;
}

static samering_status load(samering_text file, const char *path, samering_options options,
                            samering **out, samering_error *error)
{
    smr_scanner scanner = {0};
    smr_listing listing = {.options.allocator = options.allocator};
    samering *ring = NULL;
    samering_error fault;
    samering_status status = smr_transcode(file, &options.allocator, &scanner, &fault);
    if (status == SAMERING_OK) {
        status = smr_parse(&scanner, &listing, &fault);
    }
    if (status == SAMERING_OK) {
        override(&listing, &options);
        status = samering_new(listing.nodes, listing.count, &listing.options, &ring, &fault);
        scanner.line = status == SAMERING_OK ? 0 : line_of(&listing, &fault);
    }
    if (status == SAMERING_OK) {
        status = warn_of_file(ring, path, &listing, &fault);
    }
    if (status == SAMERING_OK) {
        *out = ring;
    } else {
        report_at(path, scanner.line, &fault, error);
        samering_free(ring);
    }
    smr_release(&options.allocator, listing.node_lines);
    smr_release(&options.allocator, listing.nodes);
    smr_release(&options.allocator, scanner.text);
    return status;
}

samering_status samering_loads(samering_text file, const samering_options *options, samering **out,
                               samering_error *error)
{
    return load(file, NULL, smr_given_options(options), out, error);
}

static samering_status unreadable(const char *path, int number, samering_error *error)
{
    char reason[128] = "";
    if (strerror_r(number, reason, sizeof reason) != 0 || !smr_is_utf8(smr_text(reason))) {
        snprintf(reason, sizeof reason, "error %d", number);
    }
    smr_report(error, SAMERING_UNREADABLE, smr_about_option(0), "%scannot read the ring file: %s",
               place(path, 0).text, reason);
    if (error) {
        error->os_error = number;
    }
    return SAMERING_UNREADABLE;
}

/* Stops one byte past the limit, since a pipe or a device does not say how long it is. */
static samering_status read_all(int descriptor, const char *path,
                                const samering_allocator *allocator, char **bytes, size_t *size,
                                samering_error *error)
{
    for (size_t capacity = 0; *size <= SAMERING_MAX_FILE;) {
        if (*size == capacity) {
            capacity = smr_min(capacity ? 4 * capacity : 1 << 14, SAMERING_MAX_FILE + 1);
            char *larger = smr_allocate(allocator, capacity, 1);
            if (!larger) {
                return smr_no_memory(error);
            }
            if (*bytes) {
                memcpy(larger, *bytes, *size);
                smr_release(allocator, *bytes);
            }
            *bytes = larger;
        }
        ssize_t got = read(descriptor, *bytes + *size, capacity - *size);
        if (got == 0) {
            break;
        }
        if (got < 0 && errno != EINTR) {
            return unreadable(path, errno, error);
        }
        *size += got > 0 ? (size_t)got : 0;
    }
    return SAMERING_OK;
}

samering_status samering_load(const char *path, const samering_options *options, samering **out,
                              samering_error *error)
{
    samering_options given = smr_given_options(options);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return unreadable(path, errno, error);
    }
    char *bytes = NULL;
    size_t size = 0;
    samering_status status = read_all(descriptor, path, &given.allocator, &bytes, &size, error);
    close(descriptor);
    if (status == SAMERING_OK) {
        status = load((samering_text){bytes, size}, path, given, out, error);
    }
    smr_release(&given.allocator, bytes);
    return status;
}
