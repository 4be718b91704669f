#include "services.h"

#include "errors.h"

/* Python's raw allocator needs no GIL, and lets tracemalloc see the rings. */
static void *allocate_raw(void *Py_UNUSED(context), size_t size)
{
    return PyMem_RawMalloc(size);
}

static void release_raw(void *Py_UNUSED(context), void *block)
{
    PyMem_RawFree(block);
}

/* The core asks for this only where it was built without OpenSSL, as it is in a wheel. */
static samering_status digest_by_name(const char *name, samering_text input, samering_hash *result,
                                      samering_error *Py_UNUSED(error))
{
    PyObject *digest =
        call_support("digest", "(yy#)", name, input.data ? input.data : "", (Py_ssize_t)input.size);
    if (!digest) {
        return SAMERING_HASH_FAILED;
    }
    samering_text bytes = PyBytes_Check(digest) ? bytes_text(digest) : (samering_text){"", 0};
    bool known = bytes.size > 0 && bytes.size <= sizeof result->digest;
    if (known) {
        memcpy(result->digest, bytes.data, bytes.size);
        result->size = bytes.size;
    }
    Py_DECREF(digest);
    return known ? SAMERING_OK : SAMERING_INVALID;
}

smr_host python_host(void)
{
    return (smr_host){{allocate_raw, release_raw, NULL}, getenv("SAMERING_KERNEL"), digest_by_name};
}

/* What a handler raises stays raised while the core unwinds, and raise_error leaves it so. */
static bool handle_signals(void *context)
{
    Pause *pause = context;
    end_pause(pause);
    bool raised = PyErr_CheckSignals() < 0;
    pause->dropped = pause->dropped ? PyEval_SaveThread() : NULL;
    return raised;
}

void begin_pause(Pause *pause, bool keep_gil)
{
    *pause = (Pause){keep_gil ? NULL : PyEval_SaveThread(), {handle_signals, pause, 0}};
}

void end_pause(Pause *pause)
{
    if (pause->dropped) {
        PyEval_RestoreThread(pause->dropped);
    }
}
