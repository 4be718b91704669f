#include "place/template.h"

#include "base/number.h"
#include "base/slice.h"

enum {
    MOST_BLANKS = 7,
    LONGEST_NUMBER = 10,
    SLACK = 32,
    /* With so few blanks, one text always fits. */
    TEXT_BYTES = 8 * SAMERING_MAX_NAME
};

static const char *const blanks[] = {"{name}",     "{host}",   "{port}",
                                     "{index}",    "{weight}", "{nul}",
                                     "{n}",        "{n_le32}", "{n_le32_unless_0}",
                                     "{previous}", NULL};

/* Passes one byte, a doubled brace or a blank. Gives the blank, or else LITERAL or UNKNOWN. */
enum { LITERAL = -1, UNKNOWN = -2 };

static int next_piece(const char **at)
{
    char first = *(*at)++;
    if (first != '{' && first != '}') {
        return LITERAL;
    }
    if (**at == first) {
        ++*at;
        return LITERAL;
    }
    for (int blank = 0; blanks[blank]; blank++) {
        if (strncmp(*at - 1, blanks[blank], strlen(blanks[blank])) == 0) {
            *at += strlen(blanks[blank]) - 1;
            return blank;
        }
    }
    return UNKNOWN;
}

bool smr_template_has(const smr_rule *rule, smr_blank blank)
{
    for (const char *at = rule->point; *at;) {
        if (next_piece(&at) == (int)blank) {
            return true;
        }
    }
    return false;
}

samering_status smr_check_template(const smr_rule *rule, samering_error *error)
{
    smr_phrase shown = smr_quote(smr_text(rule->point));
    size_t count = 0;
    bool names_node = false;
    bool numbers_point = false;
    for (const char *at = rule->point; *at;) {
        const char *start = at;
        int piece = next_piece(&at);
        if (piece == UNKNOWN) {
            samering_text word = {start, strcspn(start, "}")};
            word.size += start[word.size] == '}';
            return smr_invalid(
                error, "point %s: unknown %s (a brace itself is written twice); %s", shown.text,
                smr_quote(word).text,
                smr_suggest(smr_contains(word, ":") ? smr_text("") : word, blanks).text);
        }
        count += piece != LITERAL;
        names_node |= piece >= SMR_NAME && piece <= SMR_INDEX;
        numbers_point |= piece >= SMR_N;
    }
    if (count > MOST_BLANKS) {
        return smr_invalid(error, "point %s has more than %d fields; use fewer", shown.text,
                           MOST_BLANKS);
    }
    if (!names_node) {
        return smr_invalid(
            error, "point %s is the same for every node; add {name}, {host}, {port} or {index}",
            shown.text);
    }
    if (!numbers_point && rule->vnodes > 1) {
        return smr_invalid(
            error, "point %s is the same for all of a node's points; add {n}, or set vnodes to 1",
            shown.text);
    }
    return SAMERING_OK;
}

/* One member's template, filled in but for the gaps that differ from point to point. */
typedef struct pattern {
    size_t size;
    size_t gap_count;
    struct {
        size_t at;
        smr_blank blank;
    } gaps[MOST_BLANKS];
    bool chained;
    char bytes[TEXT_BYTES + SLACK];
} pattern;

static void fill_in(const smr_layout *layout, uint16_t index, pattern *form)
{
    const smr_member *member = &layout->members[index];
    form->size = form->gap_count = 0;
    form->chained = false;
    for (const char *at = layout->rule.point; *at;) {
        smr_digits digits;
        samering_text port;
        samering_text part = {at, 1};
        int piece = next_piece(&at);
        if (piece >= SMR_N) {
            form->chained |= piece == SMR_PREVIOUS;
            form->gaps[form->gap_count].at = form->size;
            form->gaps[form->gap_count++].blank = (smr_blank)piece;
            continue;
        }
        if (piece == SMR_NAME) {
            part = member->text;
        } else if (piece == SMR_HOST || piece == SMR_PORT) {
            part = smr_host_of(member->text, &port);
            part = piece == SMR_HOST ? part : port;
        } else if (piece == SMR_INDEX || piece == SMR_WEIGHT) {
            digits = smr_number(piece == SMR_INDEX ? index : member->weight);
            part = smr_text(digits.text);
        } else if (piece == SMR_NUL) {
            part.data = "";
        }
        if (part.size) {
            memcpy(form->bytes + form->size, part.data, part.size);
        }
        form->size += part.size;
    }
}

/* Most pieces are short, and a copy of a fixed size needs no call. What it writes past the piece
 * is written over by the next, or lies in the slack at the buffer's end. */
SMR_INLINE char *append(char *end, const char *piece, size_t size)
{
    if (size <= SLACK) {
        memcpy(end, piece, SLACK);
    } else {
        memcpy(end, piece, size);
    }
    return end + size;
}

SMR_INLINE samering_text spell(const smr_rule *rule, const pattern *form, uint32_t number,
                               uint64_t previous, char *text)
{
    char *end = text;
    size_t from = 0;
    number += rule->first_point;
    for (size_t i = 0; i < form->gap_count; from = form->gaps[i++].at) {
        smr_blank blank = form->gaps[i].blank;
        end = append(end, form->bytes + from, form->gaps[i].at - from);
        if (blank == SMR_N) {
            end += smr_decimal(number, end);
        } else if (blank != SMR_N_LE32_UNLESS_0 || number > 0) {
            smr_put_le32(end, blank == SMR_PREVIOUS ? (uint32_t)previous : number);
            end += 4;
        }
    }
    end = from < form->size ? append(end, form->bytes + from, form->size - from) : end;
    return (samering_text){text, smr_hashed_size(rule, (size_t)(end - text))};
}

samering_status smr_hash_points(const smr_layout *layout, uint32_t first, uint32_t end,
                                smr_sink *sink, samering_error *error)
{
    const smr_rule *rule = &layout->rule;
    pattern form;
    fill_in(layout, sink->member, &form);
    char bytes[TEXT_BYTES + SLACK];
    samering_text texts[SMR_BATCH];
    uint64_t positions[4 * SMR_BATCH];
    size_t stride = form.size + form.gap_count * LONGEST_NUMBER + 1;
    uint32_t words = rule->points_per_hash;
    size_t most = smr_min(smr_min(SMR_BATCH, SMR_COUNT(positions) / words), TEXT_BYTES / stride);
    smr_sink out = *sink; /* so that it can stay in registers */

    /* Each point of a chain needs the one before, so a chain is hashed from its start. */
    positions[0] = 0;
    for (uint32_t number = form.chained ? 0 : first, run; number < end; number += run) {
        run = form.chained ? 1 : (uint32_t)smr_min(most, end - number);
        for (uint32_t i = 0; i < run; i++) {
            texts[i] = spell(rule, &form, number + i, positions[0], bytes + i * stride);
        }
        SMR_TRY(smr_hash_words(&layout->point_hasher, texts, run, words, positions, error));
        for (uint32_t word = 0; number >= first && word < words; word++) {
            for (uint32_t i = 0; i < run; i++) {
                smr_emit(&out, positions[word * run + i], number + i);
            }
        }
    }
    *sink = out;
    return SAMERING_OK;
}
