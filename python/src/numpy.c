#include "numpy.h"

/* From a format of the struct module, such as "l", "12s" or "8w". */
static Layout layout_of(const char *format, bool *is_signed)
{
    format += strspn(format, PY_LITTLE_ENDIAN ? "@=<" : "@=>!");
    format += strspn(format, "0123456789");
    if (strlen(format) != 1) {
        return NO_CELLS;
    }
    *is_signed = strchr("bhilq", *format) != NULL;
    if (*is_signed || strchr("BHILQ", *format)) {
        return INTEGERS;
    }
    return *format == 's' ? PADDED : *format == 'w' ? UCS4 : NO_CELLS;
}

bool view_numpy(PyObject *object, Py_buffer *view, Cells *cells)
{
    /* Other subclasses may mean more than their buffer says, as a masked array does. */
    const char *type = Py_TYPE(object)->tp_name;
    if (strcmp(type, "numpy.ndarray") != 0 && strcmp(type, "memmap") != 0) {
        return false;
    }
    if (PyObject_GetBuffer(object, view, PyBUF_RECORDS_RO) < 0) {
        PyErr_Clear();
        return false;
    }
    bool is_signed = false;
    Layout layout = view->ndim == 1 ? layout_of(view->format, &is_signed) : NO_CELLS;
    if (layout == NO_CELLS) {
        PyBuffer_Release(view);
        return false;
    }
    *cells = (Cells){.layout = layout,
                     .count = (size_t)view->shape[0],
                     .items = view->buf,
                     .width = (size_t)view->itemsize,
                     .stride = view->strides[0],
                     .is_signed = is_signed};
    return true;
}
