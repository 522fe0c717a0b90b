/* Runs the generated kernels on tuples of floats, or on arrays of shape (components, *batch).
 *
 * This file also holds the C stand-ins for six Python functions. A stand-in handles the common
 * cases. For any other type, size or shape it declines, and calls the Python function of the same
 * name, which gives the result or raises the error.
 *
 * A kernel sees only contiguous, aligned rows of at most BLOCK doubles, one for each component.
 */
#define Py_LIMITED_API 0x030B0000
#include <Python.h>
#include <math.h>
#include <string.h>
#if __FINITE_MATH_ONLY__
#error "fast-math would remove the checks for NaN and infinity"
#endif

enum {
    BLOCK = 1024,            /* Items per kernel call: few enough to stay in the cache. */
    ROW_PADDING = 8,         /* Rows a multiple of 4 kB apart would share cache sets. */
    MAX_OPERANDS = 12,       /* These two size arrays on the stack. The build checks that every */
    MAX_ROWS = 160,          /* kernel fits. */
    MAX_AXES = 32,           /* NumPy 1's limit. An array with more axes goes to Python. */
    ROWS_FOR_NUMPY = 192,    /* From this many items, NumPy's tan and arctan2 beat C's. */
    ROWS_WITHOUT_GIL = 4096, /* From this many items, it pays to let other threads run. */
};
enum { TUPLE, NUMBER, TEST }; /* What a formula returns. A TEST returns a bool. */
enum { TAN, ARCTAN2 };

/* The state of one call on arrays. */
typedef struct {
    int axes, failed;
    Py_ssize_t *shape, total;    /* The batch's shape, and its number of items. */
    double *scratch;
    PyObject *memory, *array;    /* The owner of `scratch`, and NumPy's view of it. */
    PyObject *restore_warnings;  /* Set while NumPy's float warnings are off. */
    PyThreadState *saved_thread; /* Set while the GIL is released. */
} Batch;

/* See Kernel in generator.py. `count` is the number of operands. */
typedef struct {
    const char *name;
    void (*run)(Batch *, int, double **);
    int kind, count, widths[MAX_OPERANDS], outputs, rows;
} Kernel;

/* These are set once, by `prepare`. `kernel_of` maps a formula to its index in KERNELS. */
static PyObject *kernel_of, *empty, *ndarray, *frombuffer, *setflags, *ufuncs[2], *disable_warnings;
static PyObject *float64, *float64_row;
static PyObject *finite_name, *own_name, *dtype_name, *fields_name, *empty_tuple;
/* The last call's scratch memory. It is reused, since new memory is slow on first use. */
static PyObject *last_memory;
#define CALL(...) PyObject_CallFunctionObjArgs(__VA_ARGS__, NULL)
#define DECLINED Py_NewRef(Py_NotImplemented)

/* Discards the result of a Python call, and returns whether the call succeeded. */
static int succeeded(PyObject *result) {
    if (!result) return 0;
    Py_DECREF(result);
    return 1;
}

/* Computes tan(x) or arctan2(x, y) for n items. A large batch uses NumPy's functions, on views
 * that keep the scratch memory alive even if an exception holds on to them. */
static void by_row(Batch *b, int function, int n, double *x, double *y, double *out) {
    if (!b || b->total < ROWS_FOR_NUMPY) {
        for (int i = 0; i < n; i++) out[i] = function == TAN ? tan(x[i]) : atan2(x[i], y[i]);
    } else if (!b->failed) {
        if (b->saved_thread) PyEval_RestoreThread(b->saved_thread);
        if (!b->array) {
            b->array = CALL(frombuffer, b->memory);
            if (b->array) b->restore_warnings = CALL(disable_warnings);
        }
        double *rows[] = {x, function == TAN ? out : y, out};
        PyObject *views[3] = {0};
        int ready = b->restore_warnings != NULL;
        for (int i = 0; ready && i < (function == TAN ? 2 : 3); i++) {
            Py_ssize_t start = rows[i] - b->scratch;
            views[i] = PySequence_GetSlice(b->array, start, start + n);
            ready = views[i] != NULL;
        }
        b->failed = !ready || !succeeded(CALL(ufuncs[function], views[0], views[1], views[2]));
        for (int i = 0; i < 3; i++) Py_XDECREF(views[i]);
        if (b->saved_thread) b->saved_thread = PyEval_SaveThread();
    }
}

/* A pending Ctrl-C is handled first. Otherwise it would interrupt the call that restores NumPy's
 * warnings, and they would stay off. */
static void restore_float_warnings(Batch *b) {
    PyObject *type, *error, *traceback;
    b->failed = b->failed || PyErr_CheckSignals();
    PyErr_Fetch(&type, &error, &traceback);
    b->failed |= !succeeded(CALL(b->restore_warnings, Py_None, Py_None, Py_None));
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

/* Returns whether all n results are true (for a test) or finite (for any other formula).
 * `bad` is a double so that the loops vectorise. */
static int all_pass(int kind, const double *x, int n) {
    double bad = 0.0;
    if (kind == TEST) {
        for (int i = 0; i < n; i++) bad = x[i] != 0.0 ? bad : 1.0;
    } else {
        for (int i = 0; i < n; i++) bad = x[i] - x[i] == 0.0 ? bad : 1.0;
    }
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

/* Runs a kernel on single values. Here and below, `flag` is the `copy` argument of
 * `validated_or_none` for a test, and the `finite` argument of `run` for any other formula. */
static PyObject *run_on_floats(const Kernel *k, PyObject *first, double *value, double *out,
                               int flag) {
    double *row[MAX_ROWS];
    for (int r = 0; r < k->rows; r++) row[r] = value + r;
    k->run(NULL, 1, row);
    if (k->kind == TEST) return Py_NewRef(*out ? first : Py_None);
    if (flag && !all_pass(k->kind, out, k->outputs)) return DECLINED;
    return k->kind == NUMBER ? PyFloat_FromDouble(*out) : as_tuple(out, k->outputs);
}

/* Returns the bytes between an operand's items along a batch axis, or 0 if it is broadcast. */
static Py_ssize_t batch_stride(const Batch *b, const Py_buffer *x, int axis) {
    int own = axis + x->ndim - b->axes;
    return own > 0 && x->shape[own] > 1 ? x->strides[own] : 0;
}

/* Points `row` at n items of the flattened batch. They are used in place if they are contiguous and
 * aligned and `copy` is 0. Otherwise they are copied to where `row` already points. */
static void gather(Batch *b, const Py_buffer *x, Py_ssize_t start, int n, double **row, int copy) {
    Py_ssize_t offsets[BLOCK], stride = 0, items = 1;
    int flat = 1; /* Whether one stride leads from each item to the next. */
    for (int axis = b->axes - 1; axis >= 0; axis--) {
        if (items == 1) stride = batch_stride(b, x, axis);
        else if (b->shape[axis] > 1 && batch_stride(b, x, axis) != items * stride) flat = 0;
        items *= b->shape[axis];
    }
    for (int i = 0; !flat && i < n; i++) {
        Py_ssize_t index = start + i, bytes = 0;
        for (int axis = b->axes - 1; axis > 0; axis--) {
            bytes += index % b->shape[axis] * batch_stride(b, x, axis);
            index /= b->shape[axis];
        }
        offsets[i] = bytes + index * batch_stride(b, x, 0);
    }
    for (int part = 0; part < x->shape[0]; part++) {
        char *from = (char *)x->buf + part * x->strides[0] + (flat ? start * stride : 0);
        double *to = row[part];
        if (!flat) {
            for (int i = 0; i < n; i++) memcpy(to + i, from + offsets[i], 8);
        } else if (stride == 8 && (size_t)from % 8 == 0 && !copy) {
            row[part] = (double *)from;
        } else {
            for (int i = 0; i < n; i++) memcpy(to + i, from + i * stride, 8);
        }
    }
}

/* Runs a kernel on each block of the batch, and returns whether every item passed its check.
 * `out` receives the results or, for a test with `flag`, a copy of the operand. `pitch` is the
 * distance between scratch rows. */
static int run_blocks(Batch *b, const Kernel *k, const Py_buffer *in, const double *value,
                      double *out, Py_ssize_t pitch, int flag) {
    double *row[MAX_ROWS];
    int is_test = k->kind == TEST, inputs = 0;
    for (int j = 0; j < k->count; j++) inputs += k->widths[j];
    /* The rows that are kept point straight into `out`. */
    int first_kept = inputs, kept = k->outputs;
    if (is_test) {
        first_kept = 0;
        kept = flag ? inputs : 0;
    }
    for (Py_ssize_t start = 0; start < b->total && !b->failed; start += BLOCK) {
        int n = (int)Py_MIN(b->total - start, BLOCK);
        for (int r = 0; r < k->rows; r++) row[r] = b->scratch + r * pitch;
        for (int r = 0; r < kept; r++) row[first_kept + r] = out + r * b->total + start;
        int first_row = 0;
        for (int j = 0; j < k->count; j++) {
            if (in[j].obj) {
                gather(b, in + j, start, n, row + first_row, is_test && flag);
            } else if (start == 0) {
                /* A single value is repeated along its rows once, and serves every block. */
                for (int r = first_row; r < first_row + k->widths[j]; r++)
                    for (int i = 0; i < n; i++) row[r][i] = value[r];
            }
            first_row += k->widths[j];
        }
        k->run(b, n, row);
        if ((is_test || flag) && !b->failed) {
            for (int r = inputs; r < inputs + k->outputs; r++)
                if (!all_pass(k->kind, row[r], n)) return 0;
        }
    }
    return 1;
}

/* Returns an empty array of shape (width, *batch), or of the batch's shape if `width` is 0. */
static PyObject *new_array(int width, const Batch *b, Py_buffer *view) {
    int leading = width ? 1 : 0;
    PyObject *sizes = PyTuple_New(leading + b->axes);
    for (int i = 0; sizes && i < leading + b->axes; i++) {
        PyObject *size = PyLong_FromSsize_t(i < leading ? width : b->shape[i - leading]);
        if (!size || PyTuple_SetItem(sizes, i, size)) Py_CLEAR(sizes);
    }
    PyObject *array = sizes ? CALL(empty, sizes) : NULL;
    Py_XDECREF(sizes);
    if (array && PyObject_GetBuffer(array, view, PyBUF_WRITABLE)) Py_CLEAR(array);
    return array;
}

/* Finds the shape that the operands broadcast to, or returns 0 if there is none. Shapes are aligned
 * at their last axes, so the shape is written backwards from `end`. */
static int broadcast_shape(Batch *b, const Kernel *k, const Py_buffer *in, Py_ssize_t *end) {
    b->shape = end;
    for (int j = 0; j < k->count; j++) {
        for (int back = 1; in[j].obj && back < in[j].ndim; back++) {
            Py_ssize_t length = in[j].shape[in[j].ndim - back];
            if (back > b->axes) {
                b->axes = back;
                b->shape = end - back;
                b->shape[0] = 1;
            }
            if (end[-back] == 1) end[-back] = length;
            else if (length != 1 && length != end[-back]) return 0;
        }
    }
    return 1;
}

/* Returns a bytearray of at least `size` bytes: that of the last call, if it is large enough. */
static PyObject *take_memory(Py_ssize_t size) {
    if (!last_memory || PyByteArray_Size(last_memory) < size)
        return PyByteArray_FromStringAndSize(NULL, size);
    PyObject *memory = last_memory;
    last_memory = NULL;
    return memory;
}

/* Keeps the memory for the next call, unless something else still refers to it. */
static void release_memory(PyObject *memory) {
    Py_CLEAR(last_memory);
    if (memory && Py_REFCNT(memory) == 1) last_memory = memory;
    else Py_XDECREF(memory);
}

/* Runs a kernel when at least one operand is an array. */
static PyObject *run_on_arrays(const Kernel *k, const Py_buffer *in, const double *value,
                               int flag) {
    Py_ssize_t sizes[MAX_AXES];
    Batch b = {.total = 1};
    if (!broadcast_shape(&b, k, in, sizes + MAX_AXES)) return DECLINED;

    int is_test = k->kind == TEST, width = 0, passed = 0;
    if (is_test) width = k->widths[0];
    else if (k->kind == TUPLE) width = k->outputs;
    Py_buffer out = {0};
    PyObject *result = is_test && !flag ? Py_NewRef(in->obj) : new_array(width, &b, &out);
    if (!result) return NULL;
    /* This cannot overflow, since NumPy has accepted an array of this shape. */
    for (int i = 0; i < b.axes; i++) b.total *= b.shape[i];

    Py_ssize_t pitch = Py_MIN(b.total, BLOCK) + ROW_PADDING;
    b.memory = take_memory(8 * k->rows * pitch);
    b.failed = !b.memory;
    if (!b.failed) {
        b.scratch = (double *)PyByteArray_AsString(b.memory);
        if (b.total >= ROWS_WITHOUT_GIL) b.saved_thread = PyEval_SaveThread();
        passed = run_blocks(&b, k, in, value, out.buf, pitch, flag);
        if (b.saved_thread) PyEval_RestoreThread(b.saved_thread);
    }
    if (b.restore_warnings) restore_float_warnings(&b);
    Py_XDECREF(b.restore_warnings);
    Py_XDECREF(b.array);
    release_memory(b.memory);

    if (out.obj && !b.failed) b.failed = !succeeded(CALL(setflags, result, Py_False));
    PyBuffer_Release(&out);
    if (passed && !b.failed) return result;
    Py_DECREF(result);
    if (b.failed) return NULL;
    return is_test ? Py_NewRef(Py_None) : DECLINED;
}

/* Reads a tuple of floats into `value`, or a float64 array into `view`. Returns the number of
 * components, or 0 if the operand is anything else or has more than `room` components. */
static int read_operand(PyObject *x, Py_buffer *view, double *value, int room) {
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
    if (PyObject_GetBuffer(x, view, PyBUF_RECORDS_RO)) {
        PyErr_Clear();
        view->obj = NULL;
        return 0;
    }
    /* The format "=d" is that of an unaligned float64 array. */
    int fits = !strcmp(view->format, "d") || !strcmp(view->format, "=d");
    fits = fits && view->ndim >= 2 && view->ndim <= MAX_AXES && view->shape[0] <= room;
    return fits ? (int)view->shape[0] : 0;
}

/* Finds and runs the kernel for a formula. `args` is the formula, then its `count` operands. */
static PyObject *evaluate(PyObject *const *args, Py_ssize_t count, int is_test, int flag) {
    PyObject *index = PyDict_GetItemWithError(kernel_of, args[0]);
    if (!index) {
        PyErr_Clear();
        return DECLINED;
    }
    const Kernel *first = KERNELS + PyLong_AsLong(index), *k = first;
    if (flag < 0 || k->count != count || (k->kind == TEST) != is_test) return DECLINED;
    Py_buffer in[MAX_OPERANDS];
    double value[MAX_ROWS];
    int widths[MAX_OPERANDS], read = 0, used = 0, arrays = 0, fits = 1;
    for (; read < count && fits; read++) {
        widths[read] = read_operand(args[1 + read], in + read, value + used, MAX_ROWS - used);
        fits = widths[read] != 0;
        used += widths[read];
        if (in[read].obj) arrays++;
    }
    /* A formula that takes several sizes has a kernel for each, one after another. */
    while (fits && memcmp(widths, k->widths, read * sizeof(int))) {
        k++;
        fits = k->name && !strcmp(k->name, first->name);
    }
    PyObject *result;
    if (!fits) result = DECLINED;
    else if (arrays) result = run_on_arrays(k, in, value, flag);
    else result = run_on_floats(k, args[1], value, value + used, flag);
    for (int j = 0; j < read; j++)
        if (in[j].obj) PyBuffer_Release(in + j);
    return result;
}

/* The stand-ins. Each gets its Python function, then the arguments of the call. `names` holds the
 * names of the keyword arguments, whose values follow the `count` positional ones in `args`. */
#define ARGUMENTS \
    PyObject *python_function, PyObject *const *args, Py_ssize_t count, PyObject *names
#define OR_CALL_PYTHON(result) or_call_python(python_function, args, count, names, result)
#define CALL_PYTHON OR_CALL_PYTHON(DECLINED)

/* Returns 1 for True and 0 for False. Anything else gives -1, and is left to Python. */
static int read_flag(PyObject *x) {
    if (x == Py_True) return 1;
    return x == Py_False ? 0 : -1;
}

/* Reads the flag `name`, which must be the only keyword argument. */
#define KEYWORD(name) \
    (PyTuple_Size(names) == 1 && PyTuple_GetItem(names, 0) == name ? read_flag(args[count]) : -1)

/* Returns `result`, unless it is DECLINED. Then it calls the Python function instead. */
static PyObject *or_call_python(ARGUMENTS, PyObject *result) {
    if (result != Py_NotImplemented) return result;
    Py_DECREF(result);
    PyObject *given = PyTuple_New(count);
    PyObject *named = given && names ? PyDict_New() : NULL;
    int failed = !given || (names && !named);
    for (Py_ssize_t i = 0; !failed && i < count; i++)
        failed = PyTuple_SetItem(given, i, Py_NewRef(args[i]));
    for (Py_ssize_t i = 0; !failed && names && i < PyTuple_Size(names); i++)
        failed = PyDict_SetItem(named, PyTuple_GetItem(names, i), args[count + i]);
    result = failed ? NULL : PyObject_Call(python_function, given, named);
    Py_XDECREF(given);
    Py_XDECREF(named);
    return result;
}

static PyObject *run(ARGUMENTS) {
    int finite = names ? KEYWORD(finite_name) : 0;
    return count < 2 ? CALL_PYTHON : OR_CALL_PYTHON(evaluate(args, count - 1, 0, finite));
}

static PyObject *validated_or_none(ARGUMENTS) {
    if (count != 3 || names) return CALL_PYTHON;
    return OR_CALL_PYTHON(evaluate(args, 1, 1, read_flag(args[2])));
}

/* Reads a shape of one or two axes, each of length 1 to 9, into `sizes`. Returns the number of
 * entries in that shape, or 0 for any other shape. */
static int read_item_shape(PyObject *item_shape, Py_ssize_t *sizes) {
    Py_ssize_t axes = PyTuple_CheckExact(item_shape) ? PyTuple_Size(item_shape) : 0;
    sizes[0] = sizes[1] = 0;
    for (int i = 0; axes <= 2 && i < axes; i++) {
        sizes[i] = PyLong_AsSsize_t(PyTuple_GetItem(item_shape, i));
        if (sizes[i] < 1 || sizes[i] > 9) {
            PyErr_Clear();
            return 0;
        }
    }
    return (int)(sizes[0] * (sizes[1] ? sizes[1] : 1));
}

static PyObject *as_components(ARGUMENTS) {
    Py_ssize_t sizes[2], size = count < 3 ? 0 : read_item_shape(args[1], sizes);
    Py_buffer x;
    if (!size || (PyObject *)Py_TYPE(args[0]) != ndarray) return CALL_PYTHON;
    /* Checking the dtype is faster than asking for the buffer's format, which NumPy must build. */
    PyObject *type = PyObject_GetAttr(args[0], dtype_name);
    int fits = type == float64;
    Py_XDECREF(type);
    if (!fits || PyObject_GetBuffer(args[0], &x, PyBUF_ND)) {
        PyErr_Clear();
        return CALL_PYTHON;
    }
    fits = x.ndim == (sizes[1] ? 2 : 1) && (size_t)x.buf % 8 == 0;
    fits = fits && !memcmp(x.shape, sizes, x.ndim * sizeof *sizes);
    PyObject *result = fits ? as_tuple(x.buf, size) : DECLINED;
    PyBuffer_Release(&x);
    return OR_CALL_PYTHON(result);
}

static PyObject *to_array(ARGUMENTS) {
    int own = -1;
    if (count == 2) own = names ? KEYWORD(own_name) : 0;
    else if (count == 3 && !names) own = read_flag(args[2]);
    Py_ssize_t sizes[2];
    Py_buffer unused;
    double value[9 * 9];
    int size = own >= 0 && PyTuple_CheckExact(args[0]) ? read_item_shape(args[1], sizes) : 0;
    if (!size || (sizes[1] != 0 && sizes[1] != 3)) return CALL_PYTHON;
    if (read_operand(args[0], &unused, value, size) != size) return CALL_PYTHON;
    PyObject *bytes = own ? PyByteArray_FromStringAndSize((char *)value, 8 * size)
                          : PyBytes_FromStringAndSize((char *)value, 8 * size);
    if (!bytes) return NULL;
    PyObject *result = CALL(frombuffer, bytes, sizes[1] ? float64_row : NULL);
    Py_DECREF(bytes);
    return result;
}

/* This is `set_field`, which is object.__setattr__. */
static PyObject *__setattr__(ARGUMENTS) {
    if (count != 3 || names) return CALL_PYTHON;
    return PyObject_GenericSetAttr(args[0], args[1], args[2]) ? NULL : Py_NewRef(Py_None);
}

static PyObject *new_unchecked(ARGUMENTS) {
    newfunc new = (newfunc)PyType_GetSlot(&PyBaseObject_Type, Py_tp_new);
    if (!count || names || !PyType_Check(args[0])) return CALL_PYTHON;
    PyTypeObject *type = (PyTypeObject *)args[0];
    PyObject *fields = PyObject_GetAttr(args[0], fields_name), *value = NULL;
    if (fields && PyTuple_CheckExact(fields) && PyTuple_Size(fields) == count - 1
        && PyType_GetSlot(type, Py_tp_new) == (void *)new) value = new(type, empty_tuple, NULL);
    for (Py_ssize_t i = 1; value && i < count; i++) {
        PyObject *name = PyTuple_GetItem(fields, i - 1);
        if (PyObject_GenericSetAttr(value, name, args[i])) Py_CLEAR(value);
    }
    Py_XDECREF(fields);
    if (value) return value;
    PyErr_Clear();
    return CALL_PYTHON;
}

/* accelerated(name, function) returns the stand-in of that name, bound to the Python function. */
static PyObject *accelerated(PyObject *module, PyObject *args) {
#define STAND_IN(name) {#name, (PyCFunction)(void (*)(void))name, METH_FASTCALL | METH_KEYWORDS}
    static PyMethodDef stand_ins[] = {
        STAND_IN(run), STAND_IN(validated_or_none), STAND_IN(as_components), STAND_IN(to_array),
        STAND_IN(__setattr__), STAND_IN(new_unchecked), {0}};
    const char *name;
    PyObject *python_function;
    if (!PyArg_ParseTuple(args, "sO", &name, &python_function)) return NULL;
    for (PyMethodDef *stand_in = stand_ins; kernel_of && stand_in->ml_name; stand_in++)
        if (!strcmp(stand_in->ml_name, name)) return PyCFunction_New(stand_in, python_function);
    return PyErr_Format(PyExc_LookupError, "the driver has no %s, or is not prepared", name);
}

/* Stores the Python objects that the driver needs. See `_load` in __init__.py. */
static PyObject *prepare(PyObject *module, PyObject *args) {
    PyObject *formulas;
    Py_INCREF(args); /* Never released, so that the objects in it stay alive. */
    if (!PyArg_ParseTuple(args, "O!OOOOOOOOO", &PyDict_Type, &formulas, &empty, &ndarray,
                          &frombuffer, &setflags, &float64, &float64_row, ufuncs + TAN,
                          ufuncs + ARCTAN2, &disable_warnings)
        || !(finite_name = PyUnicode_InternFromString("finite"))
        || !(dtype_name = PyUnicode_InternFromString("dtype"))
        || !(fields_name = PyUnicode_InternFromString("_field_names"))
        || !(empty_tuple = PyTuple_New(0))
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
    /* The usual macro for this adds no reference in newer headers, and Python 3.11 needs one. */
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
