/* minnorm._native. The Python layer has checked types and shapes; _native.pyi gives the signatures. */
#include "answer.h"
#include "outputs.h"
#include "plain.h"

numpy_names numpy;
PyTypeObject *prepared_type;

PyTypeObject *add_type(PyObject *module, const char *name, size_t size, PyType_Slot *slots) {
    PyType_Spec spec = {name, (int)size, 0, Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE, slots};
    PyTypeObject *type = (PyTypeObject *)PyType_FromSpec(&spec);
    return type != NULL && PyModule_AddType(module, type) == 0 ? type : NULL;
}

void free_object(PyObject *object) {
    PyTypeObject *type = Py_TYPE(object);
    ((freefunc)PyType_GetSlot(type, Py_tp_free))(object);
    Py_DECREF((PyObject *)type);
}

static PyObject *status_name(PyObject *module, PyObject *status) {
    (void)module;
    long number = PyLong_AsLong(status);
    return PyErr_Occurred() ? NULL : PyUnicode_FromString(minnorm_status_name((minnorm_status)number));
}

static bool import_numpy(void) {
    PyObject *module = PyImport_ImportModule("numpy");
    numpy.ndarray = module == NULL ? NULL : PyObject_GetAttrString(module, "ndarray");
    numpy.empty = numpy.ndarray == NULL ? NULL : PyObject_GetAttrString(module, "empty");
    numpy.zeros = numpy.empty == NULL ? NULL : PyObject_GetAttrString(module, "zeros");
    Py_XDECREF(module);
    return numpy.zeros != NULL;
}

static bool fill(PyObject *module) {
    PyType_Slot no_slots[] = {{0, NULL}};
    PyMethodDef *groups[] = {single_methods, claim_methods, prepared_methods, batch_methods, scene_methods};
    for (size_t i = 0; i < sizeof groups / sizeof(PyMethodDef *); i++) {
        if (PyModule_AddFunctions(module, groups[i]) != 0) {
            return false;
        }
    }
    prepared_type = add_type(module, "minnorm._native.Prepared", sizeof(PyObject), no_slots);
    return prepared_type != NULL && import_numpy() && intern_plain_names() && add_answer_types(module)
        && add_outputs_type(module) && PyModule_AddStringConstant(module, "version", minnorm_version()) == 0
        && PyModule_AddStringConstant(module, "instruction_level", minnorm_instruction_level()) == 0;
}

static PyMethodDef methods[] = {
    {"find_main_thread", find_main_thread, METH_NOARGS, NULL},
    {"status_name", status_name, METH_O, NULL},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {.m_base = PyModuleDef_HEAD_INIT, .m_name = "minnorm._native", .m_methods = methods};

PyMODINIT_FUNC PyInit__native(void) {
    PyObject *module = PyModule_Create(&definition);
    if (module != NULL && !fill(module)) {
        Py_CLEAR(module);
    }
#ifdef Py_GIL_DISABLED
    /* The globals are written only here, and each call fills objects that no other thread has seen yet. */
    if (module != NULL && PyUnstable_Module_SetGIL(module, Py_MOD_GIL_NOT_USED) != 0) {
        Py_CLEAR(module);
    }
#endif
    return module;
}
