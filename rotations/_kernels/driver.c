/* Runs the generated kernels on tuples of floats, or on arrays of shape (components, *batch).
 *
 * A kernel sees only contiguous, aligned rows of at most BLOCK doubles. Whatever does not fit, in
 * type, size or shape, goes to the Python function of the same name, which handles or refuses it.
 */
#define Py_LIMITED_API 0x030B0000
#include <Python.h>
#include <math.h>
#include <string.h>
#if __FINITE_MATH_ONLY__
#error "fast-math would remove the checks for NaN and infinity"
#endif

/* GAP keeps spare rows from lying a multiple of 4 kB apart, where they would share cache sets. */
enum { BLOCK = 1024, GAP = 8, MOST_OPERANDS = 12, MOST_ROWS = 160, MOST_AXES = 32 };
enum { ROWS_FOR_NUMPY = 192, ROWS_WITHOUT_GIL = 4096 };
enum { TUPLE, NUMBER, TEST };
enum { TAN, ARCTAN2 };

typedef struct {
    int axes, failed;
    Py_ssize_t *shape, total;
    double *spare;
    PyObject *memory, *array; /* The owner of `spare`, and NumPy's view of it. */
    PyObject *unsilence;
    PyThreadState *released;
} Batch;

typedef struct {
    const char *name;
    void (*run)(Batch *, int, double **);
    int kind, count, widths[MOST_OPERANDS], outputs, rows;
} Kernel;

static PyObject *kernel_of, *empty, *ndarray, *frombuffer, *setflags, *ufuncs[2], *silence;
static PyObject *float64, *float64_row;
static PyObject *finite_name, *own_name, *dtype_name, *fields_name, *nothing;
/* The last call's spare rows. Freed each time, they could be paged in afresh each time. */
static PyObject *last_memory;
#define CALL(...) PyObject_CallFunctionObjArgs(__VA_ARGS__, NULL)
#define DECLINED Py_NewRef(Py_NotImplemented)

static int succeeded(PyObject *result) { return result ? Py_DECREF(result), 1 : 0; }

/* On many rows NumPy's tangents beat C's. It gets views that keep their memory alive. */
static void by_row(Batch *b, int function, int n, double *x, double *y, double *out) {
    if (!b || b->total < ROWS_FOR_NUMPY) {
        for (int i = 0; i < n; i++) out[i] = function == TAN ? tan(x[i]) : atan2(x[i], y[i]);
    } else if (!b->failed) {
        if (b->released) PyEval_RestoreThread(b->released);
        if (!b->array && (b->array = CALL(frombuffer, b->memory))) b->unsilence = CALL(silence);
        double *rows[] = {x, function == TAN ? out : y, out};
        PyObject *views[3] = {0};
        int ready = !!b->unsilence;
        for (int i = 0; ready && i < (function == TAN ? 2 : 3); i++) {
            Py_ssize_t start = rows[i] - b->spare;
            ready = !!(views[i] = PySequence_GetSlice(b->array, start, start + n));
        }
        b->failed = !ready || !succeeded(CALL(ufuncs[function], views[0], views[1], views[2]));
        for (int i = 0; i < 3; i++) Py_XDECREF(views[i]);
        if (b->released) b->released = PyEval_SaveThread();
    }
}

/* Ctrl-C is taken first, or it would strike inside __exit__ and leave NumPy silent for good. */
static void end_silence(Batch *b) {
    PyObject *type, *error, *traceback;
    b->failed = b->failed || PyErr_CheckSignals();
    PyErr_Fetch(&type, &error, &traceback);
    b->failed |= !succeeded(CALL(b->unsilence, Py_None, Py_None, Py_None));
    if (type) PyErr_Restore(type, error, traceback);
}

/* Tells the compiler that rows do not overlap, so that it can vectorise the loop. */
#if defined(__clang__)
#pragma clang diagnostic ignored "-Wpass-failed" /* A loop that calls sin or cos stays scalar. */
#define EACH_ROW _Pragma("clang loop vectorize(assume_safety)") for (int i = 0; i < n; i++)
#elif defined(__GNUC__)
#define EACH_ROW _Pragma("GCC ivdep") for (int i = 0; i < n; i++)
#else
#define EACH_ROW for (int i = 0; i < n; i++)
#endif

/* GENERATED */

/* Whether all are true, for a test, or else finite. `bad` is a double so that this vectorises. */
static int all_pass(int kind, const double *x, int n) {
    double bad = 0.0;
    if (kind == TEST) for (int i = 0; i < n; i++) bad = x[i] != 0.0 ? bad : 1.0;
    else for (int i = 0; i < n; i++) bad = x[i] - x[i] == 0.0 ? bad : 1.0;
    return !bad;
}

static PyObject *as_tuple(const double *numbers, Py_ssize_t count) {
    PyObject *result = PyTuple_New(count);
    for (Py_ssize_t i = 0; result && i < count; i++) {
        PyObject *number = PyFloat_FromDouble(numbers[i]);
        if (!number || PyTuple_SetItem(result, i, number)) Py_CLEAR(result);
    }
    return result;
}

/* Here and below, `flag` is the `copy` of `validated_or_none` for a test, and else the `finite` of `run`. */
static PyObject *on_floats(const Kernel *k, PyObject *first, double *value, double *out, int flag) {
    double *row[MOST_ROWS];
    for (int r = 0; r < k->rows; r++) row[r] = value + r;
    k->run(NULL, 1, row);
    if (k->kind == TEST) return Py_NewRef(*out ? first : Py_None);
    if (flag && !all_pass(k->kind, out, k->outputs)) return DECLINED;
    return k->kind == NUMBER ? PyFloat_FromDouble(*out) : as_tuple(out, k->outputs);
}

/* The bytes between an operand's items along an axis of the batch: none if it is broadcast. */
static Py_ssize_t step(const Batch *b, const Py_buffer *x, int axis) {
    int own = axis + x->ndim - b->axes;
    return own > 0 && x->shape[own] > 1 ? x->strides[own] : 0;
}

/* Points `row` at n items of the flattened batch: where they lie if it may, else at a copy. */
static void gather(Batch *b, const Py_buffer *x, Py_ssize_t start, int n, double **row, int copy) {
    Py_ssize_t at[BLOCK], stride = 0, items = 1;
    int flat = 1; /* Whether one stride leads from each item to the next. */
    for (int axis = b->axes; axis--; items *= b->shape[axis])
        if (items == 1) stride = step(b, x, axis);
        else if (b->shape[axis] > 1 && step(b, x, axis) != items * stride) flat = 0;
    for (int i = 0; !flat && i < n; i++) {
        Py_ssize_t index = start + i, bytes = 0;
        for (int axis = b->axes; --axis; index /= b->shape[axis])
            bytes += index % b->shape[axis] * step(b, x, axis);
        at[i] = bytes + index * step(b, x, 0);
    }
    for (int part = 0; part < x->shape[0]; part++) {
        char *from = (char *)x->buf + part * x->strides[0] + (flat ? start * stride : 0);
        double *to = row[part];
        if (!flat) for (int i = 0; i < n; i++) memcpy(to + i, from + at[i], 8);
        else if (stride == 8 && (size_t)from % 8 == 0 && !copy) row[part] = (double *)from;
        else for (int i = 0; i < n; i++) memcpy(to + i, from + i * stride, 8);
    }
}

/* Gives whether every row passed. A test puts its operand in `out`, and the rest their results. */
static int each_block(Batch *b, const Kernel *k, const Py_buffer *in, const double *value,
                      double *out, Py_ssize_t pitch, int flag) {
    double *row[MOST_ROWS];
    int is_test = k->kind == TEST, inputs = 0;
    for (int j = 0; j < k->count; j++) inputs += k->widths[j];
    int first_kept = is_test ? 0 : inputs, kept = is_test ? flag * inputs : k->outputs;
    for (Py_ssize_t start = 0; start < b->total && !b->failed; start += BLOCK) {
        int n = (int)Py_MIN(b->total - start, BLOCK);
        for (int r = 0; r < k->rows; r++) row[r] = b->spare + r * pitch;
        for (int r = 0; r < kept; r++) row[first_kept + r] = out + r * b->total + start;
        for (int j = 0, r = 0; j < k->count; r += k->widths[j++])
            if (in[j].obj) gather(b, in + j, start, n, row + r, is_test && flag);
            else for (int part = r; !start && part < r + k->widths[j]; part++)
                for (int i = 0; i < n; i++) row[part][i] = value[part];
        k->run(b, n, row);
        for (int r = inputs; (is_test || flag) && !b->failed && r < inputs + k->outputs; r++)
            if (!all_pass(k->kind, row[r], n)) return 0;
    }
    return 1;
}

static PyObject *new_array(int width, const Batch *b, Py_buffer *view) {
    PyObject *sizes = PyTuple_New(b->axes + !!width);
    for (int i = -!!width; sizes && i < b->axes; i++) {
        PyObject *size = PyLong_FromSsize_t(i < 0 ? width : b->shape[i]);
        if (!size || PyTuple_SetItem(sizes, i + !!width, size)) Py_CLEAR(sizes);
    }
    PyObject *array = sizes ? CALL(empty, sizes) : NULL;
    Py_XDECREF(sizes);
    if (array && PyObject_GetBuffer(array, view, PyBUF_WRITABLE)) Py_CLEAR(array);
    return array;
}

static PyObject *on_arrays(const Kernel *k, const Py_buffer *in, const double *value, int flag) {
    Py_ssize_t sizes[MOST_AXES], *end = sizes + MOST_AXES;
    Batch b = {.shape = end, .total = 1};
    for (int j = 0; j < k->count; j++)
        for (int back = 1; in[j].obj && back < in[j].ndim; back++) {
            Py_ssize_t length = in[j].shape[in[j].ndim - back];
            if (back > b.axes) b.axes++, *--b.shape = 1;
            if (end[-back] == 1) end[-back] = length;
            else if (length != 1 && length != end[-back]) return DECLINED;
        }
    Py_buffer out = {0};
    int width = k->kind == TEST ? k->widths[0] : k->kind == TUPLE ? k->outputs : 0, passed = 0;
    PyObject *result = k->kind == TEST && !flag ? Py_NewRef(in->obj) : new_array(width, &b, &out);
    if (!result) return NULL;
    /* NumPy has refused any shape whose product overflows. */
    for (int i = 0; i < b.axes; i++) b.total *= b.shape[i];
    Py_ssize_t pitch = Py_MIN(b.total, BLOCK) + GAP;
    Py_ssize_t size = 8 * k->rows * pitch;
    if (last_memory && PyByteArray_Size(last_memory) >= size)
        b.memory = last_memory, last_memory = NULL;
    else b.memory = PyByteArray_FromStringAndSize(NULL, size);
    if (!(b.failed = !b.memory)) {
        b.spare = (double *)PyByteArray_AsString(b.memory);
        if (b.total >= ROWS_WITHOUT_GIL) b.released = PyEval_SaveThread();
        passed = each_block(&b, k, in, value, out.buf, pitch, flag);
        if (b.released) PyEval_RestoreThread(b.released);
    }
    if (b.unsilence) end_silence(&b);
    Py_XDECREF(b.unsilence), Py_XDECREF(b.array);
    Py_CLEAR(last_memory);
    if (b.memory && Py_REFCNT(b.memory) == 1) last_memory = b.memory;
    else Py_XDECREF(b.memory);
    if (out.obj && !b.failed) b.failed = !succeeded(CALL(setflags, result, Py_False));
    PyBuffer_Release(&out);
    if (passed && !b.failed) return result;
    Py_DECREF(result);
    return b.failed ? NULL : k->kind == TEST ? Py_NewRef(Py_None) : DECLINED;
}

/* Reads a tuple into `value`, or an array into `view`, and gives its count of components, or 0. */
static int operand(PyObject *x, Py_buffer *view, double *value, int room) {
    view->obj = NULL;
    if (PyTuple_CheckExact(x)) {
        Py_ssize_t width = PyTuple_Size(x);
        for (Py_ssize_t i = 0; i < width; i++) {
            PyObject *item = PyTuple_GetItem(x, i);
            if (i >= room || !PyFloat_Check(item)) return 0;
            value[i] = PyFloat_AsDouble(item);
        }
        return (int)width;
    }
    if ((PyObject *)Py_TYPE(x) != ndarray) return 0;
    if (PyObject_GetBuffer(x, view, PyBUF_RECORDS_RO)) return PyErr_Clear(), view->obj = NULL, 0;
    int fits = !strcmp(view->format + (*view->format == '='), "d"); /* "=d" is unaligned. */
    fits = fits && view->ndim >= 2 && view->ndim <= MOST_AXES && view->shape[0] <= room;
    return fits ? (int)view->shape[0] : 0;
}

/* `args` is a formula, then its `count` operands. */
static PyObject *evaluate(PyObject *const *args, Py_ssize_t count, int is_test, int flag) {
    PyObject *index = PyDict_GetItemWithError(kernel_of, args[0]);
    if (!index) return PyErr_Clear(), DECLINED;
    const Kernel *first = KERNELS + PyLong_AsLong(index), *k = first;
    if (flag < 0 || k->count != count || (k->kind == TEST) != is_test) return DECLINED;
    Py_buffer in[MOST_OPERANDS];
    double value[MOST_ROWS];
    int widths[MOST_OPERANDS], read = 0, used = 0, arrays = 0, fits = 1;
    for (; read < count && fits; read++) {
        fits = widths[read] = operand(args[1 + read], in + read, value + used, MOST_ROWS - used);
        used += widths[read], arrays += !!in[read].obj;
    }
    /* A formula that takes several sizes has a kernel for each, one after another. */
    while (fits && memcmp(widths, k->widths, read * sizeof(int)))
        fits = (++k)->name && !strcmp(k->name, first->name);
    PyObject *result = !fits ? DECLINED : arrays ? on_arrays(k, in, value, flag)
                                                 : on_floats(k, args[1], value, value + used, flag);
    while (read--) if (in[read].obj) PyBuffer_Release(in + read);
    return result;
}

/* Each front stands before the Python function `plain`, and takes its arguments. */
#define ARGUMENTS PyObject *plain, PyObject *const *args, Py_ssize_t count, PyObject *names
#define OR_PLAIN(result) or_plain(plain, args, count, names, result)
#define PLAIN OR_PLAIN(DECLINED)
/* 1 or 0, or -1 for what `plain` must judge. A keyword must be the only one. */
#define FLAG(x) ((x) == Py_True ? 1 : (x) == Py_False ? 0 : -1)
#define KEYWORD(name) \
    (PyTuple_Size(names) == 1 && PyTuple_GetItem(names, 0) == name ? FLAG(args[count]) : -1)

static PyObject *or_plain(ARGUMENTS, PyObject *result) {
    if (result != Py_NotImplemented) return result;
    Py_DECREF(result);
    PyObject *given = PyTuple_New(count), *named = given && names ? PyDict_New() : NULL;
    int failed = !given || (names && !named);
    for (Py_ssize_t i = 0; !failed && i < count + (names ? PyTuple_Size(names) : 0); i++)
        failed = i < count ? PyTuple_SetItem(given, i, Py_NewRef(args[i]))
                           : PyDict_SetItem(named, PyTuple_GetItem(names, i - count), args[i]);
    result = failed ? NULL : PyObject_Call(plain, given, named);
    Py_XDECREF(given), Py_XDECREF(named);
    return result;
}

static PyObject *run(ARGUMENTS) {
    int finite = names ? KEYWORD(finite_name) : 0;
    return count < 2 ? PLAIN : OR_PLAIN(evaluate(args, count - 1, 0, finite));
}

static PyObject *validated_or_none(ARGUMENTS) {
    return count != 3 || names ? PLAIN : OR_PLAIN(evaluate(args, 1, 1, FLAG(args[2])));
}

/* The count of numbers in a tail of one or two axes, each of at most 9, or else 0. */
static int size_of(PyObject *tail, Py_ssize_t *sizes) {
    Py_ssize_t axes = PyTuple_CheckExact(tail) ? PyTuple_Size(tail) : 0;
    sizes[0] = sizes[1] = 0;
    for (int i = 0; axes <= 2 && i < axes; i++) {
        sizes[i] = PyLong_AsSsize_t(PyTuple_GetItem(tail, i));
        if (sizes[i] < 1 || sizes[i] > 9) return PyErr_Clear(), 0;
    }
    return (int)(sizes[0] * (sizes[1] ? sizes[1] : 1));
}

static PyObject *as_components(ARGUMENTS) {
    Py_ssize_t sizes[2], size = count < 3 ? 0 : size_of(args[1], sizes);
    Py_buffer x;
    if (!size || (PyObject *)Py_TYPE(args[0]) != ndarray) return PLAIN;
    /* NumPy would write a buffer's format anew for each call, so the dtype is asked instead. */
    PyObject *type = PyObject_GetAttr(args[0], dtype_name);
    int fits = type == float64;
    Py_XDECREF(type);
    if (!fits || PyObject_GetBuffer(args[0], &x, PyBUF_ND)) return PyErr_Clear(), PLAIN;
    fits = x.ndim == 1 + !!sizes[1] && (size_t)x.buf % 8 == 0;
    fits = fits && !memcmp(x.shape, sizes, x.ndim * sizeof *sizes);
    PyObject *result = fits ? as_tuple(x.buf, size) : DECLINED;
    PyBuffer_Release(&x);
    return OR_PLAIN(result);
}

static PyObject *to_array(ARGUMENTS) {
    int own = count != 2 ? -1 : names ? KEYWORD(own_name) : 0;
    if (count == 3 && !names) own = FLAG(args[2]);
    Py_ssize_t sizes[2];
    Py_buffer unused;
    double value[9 * 9];
    int size = own >= 0 && PyTuple_CheckExact(args[0]) ? size_of(args[1], sizes) : 0;
    if (!size || sizes[1] % 3 || sizes[1] > 3) return PLAIN;
    if (operand(args[0], &unused, value, size) != size) return PLAIN;
    PyObject *bytes = own ? PyByteArray_FromStringAndSize((char *)value, 8 * size)
                          : PyBytes_FromStringAndSize((char *)value, 8 * size);
    if (!bytes) return NULL;
    PyObject *result = CALL(frombuffer, bytes, sizes[1] ? float64_row : NULL);
    Py_DECREF(bytes);
    return result;
}

static PyObject *__setattr__(ARGUMENTS) {
    if (count != 3 || names) return PLAIN;
    return PyObject_GenericSetAttr(args[0], args[1], args[2]) ? NULL : Py_NewRef(Py_None);
}

static PyObject *new_unchecked(ARGUMENTS) {
    newfunc new = (newfunc)PyType_GetSlot(&PyBaseObject_Type, Py_tp_new);
    if (!count || names || !PyType_Check(args[0])) return PLAIN;
    PyTypeObject *type = (PyTypeObject *)args[0];
    PyObject *fields = PyObject_GetAttr(args[0], fields_name), *value = NULL;
    if (fields && PyTuple_CheckExact(fields) && PyTuple_Size(fields) == count - 1
        && PyType_GetSlot(type, Py_tp_new) == (void *)new) value = new(type, nothing, NULL);
    for (Py_ssize_t i = 1; value && i < count; i++)
        if (PyObject_GenericSetAttr(value, PyTuple_GetItem(fields, i - 1), args[i])) Py_CLEAR(value);
    Py_XDECREF(fields);
    return value ? value : (PyErr_Clear(), PLAIN);
}

static PyObject *accelerated(PyObject *module, PyObject *args) {
#define FRONT(name) {#name, (PyCFunction)(void (*)(void))name, METH_FASTCALL | METH_KEYWORDS}
    static PyMethodDef fronts[] = {FRONT(run), FRONT(validated_or_none), FRONT(as_components), FRONT(to_array),
                                   FRONT(__setattr__), FRONT(new_unchecked), {0}};
    const char *name;
    PyObject *plain;
    if (!PyArg_ParseTuple(args, "sO", &name, &plain)) return NULL;
    for (PyMethodDef *front = fronts; kernel_of && front->ml_name; front++)
        if (!strcmp(front->ml_name, name)) return PyCFunction_New(front, plain);
    return PyErr_Format(PyExc_LookupError, "the driver has no %s, or is not prepared", name);
}

static PyObject *prepare(PyObject *module, PyObject *args) {
    PyObject *formulas;
    Py_INCREF(args); /* Kept for good, with what it holds. */
    if (!PyArg_ParseTuple(args, "O!OOOOOOOOO", &PyDict_Type, &formulas, &empty, &ndarray, &frombuffer,
                          &setflags, &float64, &float64_row, ufuncs + TAN, ufuncs + ARCTAN2, &silence)
        || !(finite_name = PyUnicode_InternFromString("finite"))
        || !(dtype_name = PyUnicode_InternFromString("dtype"))
        || !(fields_name = PyUnicode_InternFromString("_field_names"))
        || !(nothing = PyTuple_New(0))
        || !(own_name = PyUnicode_InternFromString("own"))
        || !(kernel_of || (kernel_of = PyDict_New()))) return NULL;
    /* Backwards, so that the first kernel of each formula is the one that stays. */
    for (long i = sizeof KERNELS / sizeof *KERNELS - 2; i >= 0; i--) {
        PyObject *formula = PyDict_GetItemString(formulas, KERNELS[i].name);
        PyObject *index = PyLong_FromLong(i);
        int failed = !index || (formula && PyDict_SetItem(kernel_of, formula, index));
        Py_XDECREF(index);
        if (failed) return NULL;
    }
    /* The macro for this in newer headers takes no reference, which Python 3.11 needs. */
    return Py_NewRef(Py_None);
}

PyMODINIT_FUNC PyInit__rotations_kernels(void) {
    static PyMethodDef methods[] = {
        {"prepare", prepare, METH_VARARGS}, {"accelerated", accelerated, METH_VARARGS}, {0}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_rotations_kernels", 0, -1, methods};
    PyObject *module = PyModule_Create(&definition), *number = PyLong_FromUnsignedLong(FINGERPRINT);
    if (module && PyModule_AddObjectRef(module, "fingerprint", number)) Py_CLEAR(module);
    Py_XDECREF(number);
    return module;
}
