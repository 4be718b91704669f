/* Jansson's calls for reading, for well-formed files. As there, NULL is a value of no kind. */
#ifndef TESTS_FOREIGN_JANSSON_H
#define TESTS_FOREIGN_JANSSON_H

#include <stdbool.h>
#include <stddef.h>

typedef struct json_t {
    char kind; /* its first character in the file, but '0' for an integer and '.' for a real */
    char *key, *string;
    size_t size; /* of the string, or the count of items */
    struct json_t *items;
    long long integer;
    double number;
} json_t;

typedef struct json_error_t {
    const char *text;
} json_error_t;

enum { JSON_ALLOW_NUL };

json_t *json_load_file(const char *path, int flags, json_error_t *error);
void json_decref(json_t *file);
json_t *json_object_get(const json_t *object, const char *key);

static inline bool json_is(const json_t *value, char kind)
{
    return value && value->kind == kind;
}

#define json_is_integer(value) json_is(value, '0')
#define json_is_string(value) json_is(value, '"')
#define json_is_null(value) json_is(value, 'n')
#define json_is_true(value) json_is(value, 't')
#define json_is_boolean(value) (json_is(value, 't') || json_is(value, 'f'))
#define json_integer_value(value) (json_is_integer(value) ? (value)->integer : 0)
#define json_number_value(value) ((value)->number)
#define json_string_value(value) (json_is_string(value) ? (const char *)(value)->string : NULL)
#define json_string_length(value) (json_is_string(value) ? (value)->size : 0)
#define json_array_size(array) (json_is(array, '[') ? (array)->size : 0)
#define json_array_get(array, at) ((at) < json_array_size(array) ? (array)->items + (at) : NULL)
#define json_object_foreach(object, name, value)                                         \
    for (size_t member = 0; json_is(object, '{') && member < (object)->size &&           \
                            ((value) = (object)->items + member, (name) = (value)->key); \
         member++)

#endif
