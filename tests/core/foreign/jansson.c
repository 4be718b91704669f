#include "jansson.h"

#include <stdio.h>

#include "../support/check.h"

/* Strings are decoded where they lie in the file's text, which the test holds. */

static char next_character(char **at)
{
    *at += strspn(*at, " \t\r\n,:");
    check(**at != '\0');
    return **at;
}

static unsigned long read_unit(char **at)
{
    char digits[5] = {0};
    memcpy(digits, *at, 4);
    *at += 4;
    return strtoul(digits, NULL, 16);
}

static unsigned long read_escape(char **at)
{
    static const char letters[] = "\"\\/bfnrt";
    char letter = *(*at)++;
    if (letter != 'u') {
        return (unsigned char)"\"\\/\b\f\n\r\t"[strchr(letters, letter) - letters];
    }
    unsigned long unit = read_unit(at);
    if (unit < 0xd800 || unit >= 0xdc00) {
        return unit;
    }
    *at += strlen("\\u");
    return 0x10000 + ((unit - 0xd800) << 10) + (read_unit(at) - 0xdc00);
}

static char *write_utf8(char *end, unsigned long code)
{
    static const unsigned char first[] = {0, 0xc0, 0xe0, 0xf0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *end++ = (char)(first[more] | code >> 6 * more);
    while (more--) {
        *end++ = (char)(0x80 | (code >> 6 * more & 0x3f));
    }
    return end;
}

static json_t read_string(char **at)
{
    char *start = ++*at;
    char *end = start;
    for (char byte; (byte = *(*at)++) != '"';) {
        if (byte == '\\') {
            end = write_utf8(end, read_escape(at));
        } else {
            *end++ = byte;
        }
    }
    *end = '\0';
    return (json_t){'"', .string = start, .size = (size_t)(end - start)};
}

static json_t read_value(char **at)
{
    json_t value = {.kind = next_character(at)};
    if (value.kind == '"') {
        return read_string(at);
    }
    if (value.kind != '[' && value.kind != '{') {
        size_t size = strcspn(*at, " \t\r\n,]}");
        if (!strchr("tfn", value.kind)) {
            value.kind = strspn(*at, "-0123456789") == size ? '0' : '.';
            value.integer = strtoll(*at, NULL, 10);
            value.number = strtod(*at, NULL);
        }
        *at += size;
        return value;
    }
    size_t room = 0;
    for (++*at; !strchr("]}", next_character(at)); value.size++) {
        if (value.size == room) {
            room = 2 * room + 4;
            json_t *items = scratch(room, sizeof *items);
            value.items =
                value.size ? memcpy(items, value.items, value.size * sizeof *items) : items;
        }
        char *key = value.kind == '{' ? read_string(at).string : NULL;
        value.items[value.size] = read_value(at);
        value.items[value.size].key = key;
    }
    ++*at;
    return value;
}

json_t *json_load_file(const char *path, int flags, json_error_t *error)
{
    (void)flags;
    FILE *file = fopen(path, "rb");
    if (!file) {
        error->text = "cannot be opened";
        return NULL;
    }
    check_equal(fseek(file, 0, SEEK_END), 0);
    size_t size = (size_t)ftell(file);
    char *content = scratch(size + 1, 1);
    rewind(file);
    check_equal(fread(content, 1, size, file), size);
    fclose(file);
    json_t *value = scratch(1, sizeof *value);
    *value = read_value(&content);
    return value;
}

void json_decref(json_t *file)
{
    (void)file;
}

json_t *json_object_get(const json_t *object, const char *key)
{
    const char *name;
    json_t *value;
    json_object_foreach(object, name, value) {
        if (strcmp(name, key) == 0) {
            return value;
        }
    }
    return NULL;
}
