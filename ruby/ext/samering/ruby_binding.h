/* What the files of the Ruby extension share.
 *
 * Any call into Ruby may raise, switch threads or run the garbage collector. So:
 * memory that C needs belongs to a Ruby object, arguments are converted before a
 * ring is opened, and bytes are borrowed only while no Ruby code can run. */
#ifndef SMRB_BINDING_H
#define SMRB_BINDING_H

#include <ruby.h>
#include <stdatomic.h>

#include "host/host.h"

/* ---- Errors and values (ruby_values.c) ---- */

NORETURN(void smrb_raise(const samering_error *error));
NORETURN(void smrb_refuse(smr_fault fault, const char *detail));
void smrb_check(samering_status status, const samering_error *error);

/* Passes on a node's index or a count, and raises for SAMERING_FAILED. */
int32_t smrb_check_index(int32_t index, const samering_error *error);

static inline samering_text smrb_bytes(VALUE string)
{
    return (samering_text){RSTRING_PTR(string), (size_t)RSTRING_LEN(string)};
}

static inline VALUE smrb_string(samering_text text)
{
    return rb_utf8_str_new(text.data, (long)text.size);
}

static inline VALUE smrb_frozen_text(const char *text)
{
    return rb_obj_freeze(rb_utf8_str_new_cstr(text));
}

static inline bool smrb_is_text(VALUE object)
{
    return RB_TYPE_P(object, T_STRING) || RB_SYMBOL_P(object);
}

/* A string's bytes are borrowed. */
smr_value smrb_value(VALUE object);

/* Replaces a String or Symbol with a private UTF-8 copy, which the result points
 * into. `*object` must be on the stack or in smrb_scratch, where nothing moves. */
smr_value smrb_text_value(VALUE *object, const char *what);
samering_text smrb_name(VALUE *object);

/* Zeroed memory that lives as long as `*holder`. Objects stored in it are kept
 * and pinned. rb_free_tmp_buffer(holder) frees it early. */
void *smrb_scratch(VALUE *holder, size_t count, size_t size);

/* ---- Nodes and options (ruby_nodes.c) ---- */

typedef struct smrb_nodes {
    samering_node *nodes; /* or else */
    samering_text *names;
    size_t count;
    VALUE holder, texts_holder;
} smrb_nodes;

typedef struct smrb_options {
    samering_options core;
    VALUE function;
    VALUE scheme, hash, hash_tag; /* what the texts in `core` point into */
} smrb_options;

void smrb_read_nodes(smrb_nodes *out, VALUE nodes);
void smrb_read_names(smrb_nodes *out, VALUE names);
void smrb_free_nodes(smrb_nodes *nodes);

/* Adds a Hash or nil to `out`, which starts zeroed and lives on the stack. */
void smrb_read_options(smrb_options *out, VALUE options);

/* ---- Turns (ruby_turn.c) ---- */

/* A lock that holds no object while it is free, so that its owner can be shared
 * between Ractors, and that a signal handler may take. Zeroed, it is free. */
typedef struct smrb_turn {
    VALUE mutex, thread, fiber;
    bool awaited;
} smrb_turn;

void smrb_mark_turn(const smrb_turn *turn);

/* Runs `body` once no other thread or fiber is changing `owner`. */
VALUE smrb_in_turn(VALUE owner, smrb_turn *turn, VALUE (*body)(VALUE), VALUE argument);

/* ---- Hash functions (ruby_function.c) ---- */

samering_status smrb_call_function(void *context, samering_text input, samering_hash *result,
                                   samering_error *error);

/* Names the rings for which the core is about to work, with no Ruby code in between. */
void smrb_set_callers(VALUE ring, VALUE other);

/* Whether this fiber is inside a hash function that `ring` called. */
bool smrb_is_hashing(VALUE ring);

/* Goes on with the exception or throw that ended a hash function. */
NORETURN(void smrb_resume_unwinding(void));

/* ---- Rings (ruby_ring.c) ---- */

/* One state of a ring, which never changes. The last user to leave frees the core
 * ring at once; if an exception keeps one from leaving, the collector does. */
typedef struct smrb_snapshot {
    samering *core;
    VALUE *names;
    size_t count;
    VALUE function; /* or Qfalse */
    VALUE object;   /* the hidden object that owns this struct */
    size_t memory;
    atomic_size_t users;
} smrb_snapshot;

typedef struct smrb_ring {
    smrb_snapshot *now;
    smrb_turn turn;
} smrb_ring;

/* Keeps a snapshot for the length of a call, whatever happens to its ring. */
typedef struct smrb_view {
    const samering *core;
    smrb_snapshot *snapshot;
    volatile VALUE object;
} smrb_view;

extern VALUE smrb_ring_class, smrb_error_class;

/* The ring's present state, good until Ruby code runs. */
static inline smrb_snapshot *smrb_now(VALUE ring)
{
    smrb_snapshot *snapshot = ((smrb_ring *)RTYPEDDATA_DATA(ring))->now;
    if (RB_UNLIKELY(!snapshot)) {
        smrb_refuse(SMR_UNINITIALISED, "Ring");
    }
    return snapshot;
}

void smrb_check_ring(VALUE object);
void smrb_open(smrb_view *view, VALUE ring);

/* Opens an empty snapshot, for the core to fill and smrb_finish to seal.
 * `base`, unless NULL, lends the names that stay. */
void smrb_open_new(smrb_view *view, VALUE function);
void smrb_finish(smrb_view *view, const smrb_snapshot *base);

/* Makes the view's snapshot the state of `ring`. */
void smrb_install(VALUE ring, const smrb_view *view);

/* Passes `result` on. */
VALUE smrb_close(smrb_view *view, VALUE result);

/* A frozen ring that stays as `ring` is now. */
VALUE smrb_pin(VALUE ring);

static inline VALUE smrb_name_at(const smrb_snapshot *snapshot, int32_t node)
{
    return node < 0 ? Qnil : snapshot->names[node];
}

VALUE smrb_names_at(const smrb_snapshot *snapshot, const int32_t *nodes, size_t count);

/* ---- Keys (ruby_keys.c) ---- */

typedef struct smrb_key {
    samering_text text;
    volatile VALUE string;
    char digits[24];
} smrb_key;

/* Good for the next call of the core on `ring`. */
void smrb_read_key(smrb_key *out, VALUE key, VALUE ring);

/* A private copy of a batch. */
typedef struct smrb_keys {
    samering_text *texts;
    size_t count;
    VALUE objects; /* the caller's keys */
    VALUE bytes, holder;
} smrb_keys;

VALUE smrb_key_list(VALUE keys);
void smrb_read_keys(smrb_keys *out, VALUE keys);
void smrb_free_keys(smrb_keys *keys);

/* ---- Methods ---- */

void smrb_define_ring(VALUE module);
void smrb_define_changes(VALUE module);
void smrb_define_lookups(void);
void smrb_define_positions(void);
void smrb_define_reports(VALUE module);
void smrb_define_balancer(VALUE module);

/* Ruby hands a C callback one VALUE, which carries the address of its arguments. */
static inline void *smrb_pointer(VALUE argument)
{
    return (void *)argument; /* NOLINT(performance-no-int-to-ptr) */
}

#endif
