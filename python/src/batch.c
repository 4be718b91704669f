#include "batch.h"

#include "errors.h"
#include "numpy.h"
#include "services.h"
#include "values.h"

static PyObject *key_tuple(PyObject *collection)
{
    if (PyTuple_CheckExact(collection)) {
        return retain(collection);
    }
    /* PyList_AsTuple is not safe from a finalizer that shortens the list under it. */
    if (PyList_CheckExact(collection)) {
        Py_ssize_t count = PyList_GET_SIZE(collection);
        PyObject *tuple = PyTuple_New(count);
        if (!tuple) {
            return NULL;
        }
        if (count == PyList_GET_SIZE(collection)) {
            for (Py_ssize_t i = 0; i < count; i++) {
                PyTuple_SET_ITEM(tuple, i, retain(PyList_GET_ITEM(collection, i)));
            }
            return tuple;
        }
        Py_DECREF(tuple);
    }
    return tuple_of(collection, SMR_BAD_KEYS);
}

/* Reads one key, and moves into the batch whatever its text would not outlive. */
static bool keep_key(Batch *batch, size_t place)
{
    PyObject *object = PyTuple_GET_ITEM(batch->objects, place);
    if (object == Py_None && batch->nulls == ALLOW_NULLS) {
        batch->texts[place] = (samering_text){NULL, 0};
        batch->whole.cells.nullable = true;
        return true;
    }
    Key key;
    if (!read_key(object, place, &key)) {
        return false;
    }
    batch->texts[place] = key.text;
    if (key.converted) {
        batch->converted = batch->converted ? batch->converted : PyList_New(0);
        bool kept = batch->converted && PyList_Append(batch->converted, key.converted) == 0;
        Py_DECREF(key.converted);
        return kept;
    }
    if (PyUnicode_Check(object) || PyBytes_Check(object)) {
        return true;
    }
    batch->digits = batch->digits ? batch->digits : allocate(batch->count, sizeof(Digits));
    if (batch->digits) {
        batch->texts[place].data = memcpy(batch->digits[place], key.text.data, key.text.size);
    }
    return batch->digits != NULL;
}

static bool read_objects(PyObject *collection, Batch *batch)
{
    PyObject *objects = batch->objects = key_tuple(collection);
    if (!objects) {
        return false;
    }
    size_t count = batch->count = (size_t)PyTuple_GET_SIZE(objects);
    samering_text *texts = batch->texts = allocate(count, sizeof(samering_text));
    batch->whole.cells = (Cells){.layout = TEXTS, .count = count, .items = (const char *)texts};
    bool ok = texts != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        ok = borrow_ascii(PyTuple_GET_ITEM(objects, i), &texts[i]) || keep_key(batch, i);
    }
    return ok;
}

static bool read_arrow_column(PyObject *capsules, PyObject *collection, Batch *batch)
{
    /* A column that Python can iterate gets that second chance, and an error about its key. */
    bool demand = !is_collection(collection);
    if (!import_arrow(capsules, demand, &batch->arrow)) {
        return !PyErr_Occurred() && read_objects(collection, batch);
    }
    batch->chunks = batch->arrow.chunks;
    batch->chunk_count = batch->arrow.count;
    for (size_t i = 0; i < batch->chunk_count; i++) {
        batch->count += batch->chunks[i].cells.count;
    }
    return true;
}

/* Keys from some library, which may have them in a form that is quicker to read. */
static bool read_foreign(PyObject *collection, Batch *batch)
{
    PyObject *found = call_support("find_column", "(O)", collection);
    PyObject *capsules = NULL;
    PyObject *keys = NULL;
    bool ok = found && PyArg_ParseTuple(found, "OO", &capsules, &keys);
    if (ok && capsules != Py_None) {
        ok = read_arrow_column(capsules, keys, batch);
    } else if (ok && view_numpy(keys, &batch->view, &batch->whole.cells)) {
        batch->objects = retain(keys);
        batch->count = batch->whole.cells.count;
    } else if (ok) {
        ok = read_objects(keys, batch);
    }
    drop_foreign(found);
    return ok;
}

bool read_batch(PyObject *collection, Nulls nulls, Batch *batch)
{
    *batch = (Batch){.nulls = nulls, .chunks = &batch->whole, .chunk_count = 1};
    bool ok =
        is_builtin(collection) ? read_objects(collection, batch) : read_foreign(collection, batch);
    if (!ok) {
        free_batch(batch);
    }
    return ok;
}

void free_batch(Batch *batch)
{
    free_arrow(&batch->arrow);
    PyBuffer_Release(&batch->view);
    PyMem_Free(batch->texts);
    PyMem_Free(batch->digits);
    Py_XDECREF(batch->converted);
    Py_XDECREF(batch->objects);
}

bool locate_batch(const Batch *batch, const Snapshot *snapshot, int32_t *owners)
{
    samering_error error;
    samering_status status = SAMERING_OK;
    Pause pause;
    begin_pause(&pause, snapshot->calls_python || batch->count < LARGE_BATCH);
    for (size_t i = 0; status == SAMERING_OK && i < batch->chunk_count; i++) {
        const Chunk *chunk = &batch->chunks[i];
        status = locate_chunk(snapshot->core, chunk, batch->nulls, owners + chunk->start, &error);
    }
    end_pause(&pause);
    return succeeded(status, &error);
}

int32_t *new_owners(const Batch *batch, const Snapshot *snapshot)
{
    int32_t *owners = allocate(batch->count, sizeof(int32_t));
    if (owners && !locate_batch(batch, snapshot, owners)) {
        PyMem_Free(owners);
        return NULL;
    }
    return owners;
}

PyObject *batch_key(Batch *batch, size_t place)
{
    if (batch->texts) {
        return retain(PyTuple_GET_ITEM(batch->objects, place));
    }
    if (batch->objects) {
        return PySequence_GetItem(batch->objects, (Py_ssize_t)place);
    }
    const Chunk *chunk = &batch->chunks[batch->reached];
    while (place >= chunk->start + chunk->cells.count) {
        chunk = &batch->chunks[++batch->reached];
    }
    return chunk_key(chunk, place - chunk->start);
}
