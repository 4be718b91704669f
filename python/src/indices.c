#include "indices.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "arrow_abi.h"

/* Counted apart from the object, because Arrow lets go from any thread, without the GIL, and
 * even after Python has shut down. For that reason too, it comes from malloc. */
typedef struct Block {
    atomic_size_t references;
    const void *buffers[2]; /* as Arrow wants them: no validity, and the owners */
    int32_t owners[];
} Block;

typedef struct Indices {
    PyObject ob_base;
    Block *block;
    Py_ssize_t count;
    PyObject *names;
} Indices;

static void drop_block(Block *block)
{
    if (atomic_fetch_sub(&block->references, 1) == 1) {
        free(block);
    }
}

PyObject *new_indices(size_t count, PyObject *names, int32_t **owners)
{
    Block *block = malloc(sizeof(Block) + count * sizeof(int32_t));
    Indices *self = block ? PyObject_New(Indices, &IndicesType) : NULL;
    if (!self) {
        free(block);
        return PyErr_NoMemory();
    }
    atomic_init(&block->references, 1);
    block->buffers[0] = NULL;
    block->buffers[1] = *owners = block->owners;
    self->block = block;
    self->count = (Py_ssize_t)count;
    self->names = retain(names);
    return (PyObject *)self;
}

static void indices_dealloc(Indices *self)
{
    drop_block(self->block);
    Py_DECREF(self->names);
    PyObject_Free(self);
}

/* ---- For Python and NumPy ---- */

static int indices_buffer(Indices *self, Py_buffer *view, int flags)
{
    Py_ssize_t size = self->count * (Py_ssize_t)sizeof(int32_t);
    if (PyBuffer_FillInfo(view, (PyObject *)self, self->block->owners, size, true, flags) < 0) {
        return -1;
    }
    view->itemsize = sizeof(int32_t);
    view->format = view->format ? "i" : NULL;
    view->shape = view->shape ? &self->count : NULL;
    return 0;
}

static Py_ssize_t indices_length(Indices *self)
{
    return self->count;
}

static PyObject *indices_item(Indices *self, Py_ssize_t at)
{
    if (at < 0 || at >= self->count) {
        return PyErr_Format(PyExc_IndexError, "index out of range");
    }
    return PyLong_FromLong(self->block->owners[at]);
}

static PyObject *indices_subscript(PyObject *self, PyObject *subscript)
{
    PyObject *view = PyMemoryView_FromObject(self);
    PyObject *result = view ? PyObject_GetItem(view, subscript) : NULL;
    Py_XDECREF(view);
    return result;
}

static PyObject *indices_tolist(PyObject *self, PyObject *Py_UNUSED(unused))
{
    return PySequence_List(self);
}

static PyObject *indices_nodes(Indices *self, void *Py_UNUSED(unused))
{
    return PySequence_List(self->names);
}

/* Or else `table[indices == 0]` would select nothing, in silence. */
static PyObject *indices_compare(PyObject *Py_UNUSED(self), PyObject *other, int Py_UNUSED(how))
{
    if (!PyLong_Check(other)) {
        Py_RETURN_NOTIMPLEMENTED;
    }
    return PyErr_Format(PyExc_TypeError, "to compare each index, use numpy.asarray(indices)");
}

static PyObject *indices_repr(Indices *self)
{
    return PyUnicode_FromFormat("<samering.Indices of %zd keys>", self->count);
}

/* ---- For Arrow ---- */

static void release_schema(ArrowSchema *schema)
{
    schema->release = NULL;
}

static void release_array(ArrowArray *array)
{
    drop_block(array->private_data);
    array->release = NULL;
}

static void free_schema_capsule(PyObject *capsule)
{
    PyMem_Free(PyCapsule_GetPointer(capsule, SCHEMA_CAPSULE));
}

static void free_array_capsule(PyObject *capsule)
{
    ArrowArray *array = PyCapsule_GetPointer(capsule, ARRAY_CAPSULE);
    if (array->release) {
        array->release(array);
    }
    PyMem_Free(array);
}

static PyObject *schema_capsule(void)
{
    ArrowSchema *schema = allocate(1, sizeof *schema);
    PyObject *capsule = schema ? PyCapsule_New(schema, SCHEMA_CAPSULE, free_schema_capsule) : NULL;
    if (!capsule) {
        PyMem_Free(schema);
        return NULL;
    }
    *schema = (ArrowSchema){.format = "i", .name = "", .release = release_schema};
    return capsule;
}

static PyObject *array_capsule(const Indices *self)
{
    ArrowArray *array = allocate(1, sizeof *array);
    PyObject *capsule = array ? PyCapsule_New(array, ARRAY_CAPSULE, free_array_capsule) : NULL;
    if (!capsule) {
        PyMem_Free(array);
        return NULL;
    }
    atomic_fetch_add(&self->block->references, 1);
    *array = (ArrowArray){.length = self->count,
                          .n_buffers = 2,
                          .buffers = self->block->buffers,
                          .release = release_array,
                          .private_data = self->block};
    return capsule;
}

/* The interface lets a producer pass over the type that was asked for: the consumer casts. */
static PyObject *indices_arrow(Indices *self, PyObject *args, PyObject *keywords)
{
    static char *parameters[] = {"requested_schema", NULL};
    PyObject *requested = NULL;
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "|O:__arrow_c_array__", parameters,
                                     &requested)) {
        return NULL;
    }
    PyObject *schema = schema_capsule();
    return schema ? Py_BuildValue("(NN)", schema, array_capsule(self)) : NULL;
}

static PyMethodDef methods[] = {
    {"tolist", indices_tolist, METH_NOARGS,
     "tolist($self, /)\n--\n\n"
     "Return the indices as a list of int."},
    {"__arrow_c_array__", METHOD(indices_arrow), METH_VARARGS | METH_KEYWORDS,
     "__arrow_c_array__($self, /, requested_schema=None)\n--\n\n"},
    {0},
};

static PyGetSetDef attributes[] = {
    {"nodes", (getter)indices_nodes, NULL,
     "A new list of the names that the indices refer to, even if the ring has changed since.",
     NULL},
    {0},
};

static PyBufferProcs as_buffer = {.bf_getbuffer = (getbufferproc)indices_buffer};
static PyMappingMethods as_mapping = {.mp_subscript = indices_subscript};
static PySequenceMethods as_sequence = {
    .sq_length = (lenfunc)indices_length,
    .sq_item = (ssizeargfunc)indices_item,
};

PyTypeObject IndicesType = {
    .ob_base = {PyObject_HEAD_INIT(NULL) 0},
    .tp_name = "samering.Indices",
    .tp_doc = "Each key's owner as its place in nodes, or -1, from Ring.indices(keys).\n\n"
              "numpy.asarray, pyarrow.array and polars.Series take it without a copy.",
    .tp_basicsize = sizeof(Indices),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_dealloc = (destructor)indices_dealloc,
    .tp_repr = (reprfunc)indices_repr,
    .tp_richcompare = indices_compare,
    .tp_iter = PySeqIter_New,
    .tp_as_buffer = &as_buffer,
    .tp_as_mapping = &as_mapping,
    .tp_as_sequence = &as_sequence,
    .tp_methods = methods,
    .tp_getset = attributes,
};
