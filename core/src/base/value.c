#include "base/value.h"

#include "base/number.h"

samering_status smr_expect(smr_kind kind, const char *name, smr_value value, smr_subject subject,
                           samering_error *error)
{
    static const char *const wanted[] = {
        [SMR_BOOLEAN] = "true or false",
        [SMR_NUMBER] = "a number",
        [SMR_TEXT] = "text",
        [SMR_FUNCTION] = "a name or a function",
    };
    if (value.kind == kind || (value.kind == SMR_INTEGER && kind == SMR_NUMBER)) {
        return SAMERING_OK;
    }
    return smr_fail_on(error, SAMERING_WRONG_TYPE, subject, "%s must be %s, got %s", name,
                       wanted[kind], smr_type_of(value));
}

samering_status smr_check_whole(const char *name, double number, uint32_t least, uint32_t most,
                                smr_subject subject, samering_error *error)
{
    if (number >= least && number <= most && smr_is_whole(number)) {
        return SAMERING_OK;
    }
    return smr_invalid_on(error, subject, "%s must be a whole number from %lu to %lu, got %s", name,
                          (unsigned long)least, (unsigned long)most, smr_number(number).text);
}
