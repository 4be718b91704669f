#include "host/values.h"

#include "base/number.h"
#include "ring/ring.h"

/* Above this a double may stand for several whole numbers. */
#define EXACT_LIMIT 0x1p53

static samering_status expect(smr_kind kind, const char *name, smr_value value,
                              samering_error *error)
{
    return smr_expect(kind, name, value, smr_about_option(0), error);
}

static bool as_integer(smr_value value, uint64_t *integer)
{
    bool whole = value.kind == SMR_NUMBER && value.number >= 0 && value.number < EXACT_LIMIT &&
                 smr_is_whole(value.number);
    *integer = whole ? (uint64_t)value.number : value.integer;
    return whole || value.kind == SMR_INTEGER;
}

samering_status smr_read_hash(smr_value value, samering_hash *result, samering_error *error)
{
    if (value.kind == SMR_TEXT) {
        result->size = smr_min(value.text.size, sizeof result->digest);
        if (result->size) {
            memcpy(result->digest, value.text.data, result->size);
        }
        return SAMERING_OK;
    }
    result->is_integer = as_integer(value, &result->integer);
    if (result->is_integer) {
        return SAMERING_OK;
    }
    if (value.kind == SMR_NUMBER && (value.number < 0 || value.number >= EXACT_LIMIT)) {
        return smr_invalid(
            error, "the hash function must return an exact integer from 0 to 2^64 - 1, got %s",
            smr_number(value.number).text);
    }
    return smr_fail(error, SAMERING_WRONG_TYPE,
                    "the hash function must return bytes or an integer, got %s",
                    smr_type_of(value));
}

samering_status smr_read_name(smr_value value, samering_text *name, samering_error *error)
{
    SMR_TRY(expect(SMR_TEXT, "name", value, error));
    *name = value.text;
    return SAMERING_OK;
}

samering_status smr_read_position(const samering *ring, smr_value value, bool hex,
                                  uint64_t *position, samering_error *error)
{
    SMR_TRY(smr_need_positions(ring, error));
    unsigned bits = samering_position_bits(ring);
    if (hex && bits == 64 && value.kind == SMR_TEXT) {
        if (value.text.size != 16 || !smr_parse_hex(value.text, position)) {
            return smr_invalid(error, "position must be 16 hex digits, got %s",
                               smr_quote(value.text).text);
        }
        return SAMERING_OK;
    }
    SMR_TRY(expect(SMR_NUMBER, "position", value, error));
    if (!as_integer(value, position)) {
        return smr_invalid(error, "position must be a whole number from 0 to 2^%u - 1, got %s",
                           bits, smr_number(value.number).text);
    }
    return SAMERING_OK;
}

samering_status smr_read_replica_count(const samering *ring, smr_value value, size_t *count,
                                       samering_error *error)
{
    *count = samering_size(ring);
    if (value.kind == SMR_NIL) {
        return SAMERING_OK;
    }
    SMR_TRY(expect(SMR_NUMBER, "count", value, error));
    double number = smr_as_double(value);
    if (!(number >= EXACT_LIMIT || (number >= 0 && smr_is_whole(number)))) {
        return smr_invalid(error, "count must be a whole number and not negative, got %s",
                           smr_number(number).text);
    }
    *count = number < (double)samering_size(ring) ? (size_t)number : samering_size(ring);
    return SAMERING_OK;
}

samering_status smr_read_bucket_count(const samering *ring, smr_value value, size_t *count,
                                      samering_error *error)
{
    if (value.kind == SMR_NIL) {
        value = (smr_value){.kind = SMR_INTEGER, .integer = 1024};
    }
    SMR_TRY(expect(SMR_NUMBER, "count", value, error));
    SMR_TRY(smr_check_buckets(ring, smr_as_double(value), error));
    *count = (size_t)smr_as_double(value);
    return SAMERING_OK;
}

samering_status smr_read_factor(smr_value value, double *factor, samering_error *error)
{
    SMR_TRY(expect(SMR_NUMBER, "factor", value, error));
    *factor = smr_as_double(value);
    return SAMERING_OK;
}

samering_status smr_read_flag(const char *name, smr_value value, bool *flag, samering_error *error)
{
    if (value.kind != SMR_NIL) {
        SMR_TRY(expect(SMR_BOOLEAN, name, value, error));
    }
    *flag = value.kind == SMR_BOOLEAN && value.boolean;
    return SAMERING_OK;
}

samering_status smr_refuse(smr_fault fault, const char *detail, samering_error *error)
{
    static const char *const expected[] = {
        [SMR_BAD_KEY] = "a key must be text, bytes or an integer",
        [SMR_BAD_KEYS] = "keys must be a list of keys",
        [SMR_BAD_NODES] = "nodes must be a name, a list of names or records, or a map from names",
        [SMR_BAD_NODE] = "a node in a list must be a name or a record",
        [SMR_BAD_NAMES] = "names must be a name or a list of names",
        [SMR_BAD_FIELD] = "the name of a field or an option must be text",
        [SMR_BAD_OPTIONS] = "options must be a map from name to value",
        [SMR_BAD_RING] = "the other ring must be a ring",
        [SMR_BAD_FILE] = "a ring file or its path must be text or bytes",
    };
    detail = detail ? detail : "";
    switch (fault) {
    case SMR_BAD_KEYWORD:
        return smr_invalid(error, "unknown option %s; did you mean \"distinct_zones\"?",
                           smr_quote(smr_text(detail)).text);
    case SMR_BAD_SERVERS:
        return smr_fail(error, SAMERING_WRONG_TYPE,
                        "servers must be a client's setting, as text or a list of texts in order, "
                        "got %s; give a map of weights, or a ring, to the ring's constructor",
                        detail);
    case SMR_NO_UTF8:
        return smr_invalid(error, "this %s has no UTF-8 form; give valid text", detail);
    case SMR_REENTERED:
        return smr_invalid(error, "a hash function must not change the ring that called it");
    case SMR_TOO_BUSY:
        return smr_invalid(error, "the ring was changed again during every try at this change; "
                                  "make it outside the finalizer or signal handler, or try again");
    case SMR_UNINITIALISED:
        return smr_invalid(error, "this object is not initialised; make it with its constructor");
    default:
        return smr_fail(error, SAMERING_WRONG_TYPE, "%s, got %s", expected[fault], detail);
    }
}

void smr_place_key(size_t index, samering_error *error)
{
    samering_error fault = *error;
    smr_report(error, fault.status, smr_about_option(0), "keys[%zu]: %s", index, fault.message);
}
