"""The structs of relaxfv.h, each as far as the package reads it."""
from ctypes import (POINTER, Structure, c_bool, c_char, c_char_p, c_double, c_int, c_longlong,
                    c_size_t, c_void_p)

MESSAGE_SIZE = 2048
MAX_VARIABLES = 16


class Error(Structure):
    _fields_ = [("status", c_int), ("message", c_char * MESSAGE_SIZE)]


class Monitor(Structure):
    _fields_ = [("fraction", c_double), ("cancel", c_bool)]


class Variable(Structure):
    _fields_ = [("name", c_char_p), ("meaning", c_char_p), ("role", c_int)]


class Model(Structure):
    _fields_ = [("name", c_char_p), ("summary", c_char_p), ("dimensions", c_int),
                ("variables", Variable * MAX_VARIABLES)]


class SolverInfo(Structure):
    _fields_ = [("model", POINTER(Model)), ("variables", c_int), ("invariants", c_int),
                ("parameters", POINTER(c_double)), ("tau", c_double), ("form", c_char_p),
                ("scheme", c_char_p), ("limiter", c_char_p), ("tableau", c_char_p),
                ("cells", c_int * 2), ("lower", c_double * 2), ("upper", c_double * 2),
                ("end_time", c_double), ("case_text", c_char_p), ("time", c_double),
                ("steps", c_longlong), ("guarded_steps", c_longlong), ("retries", c_longlong),
                ("seconds", c_double), ("timed_steps", c_longlong), ("threads", c_int),
                ("instruction_set", c_char_p), ("has_tau", c_bool)]


class Column(Structure):
    _fields_ = [("name", c_char_p), ("is_field", c_bool), ("first_plane", c_int), ("planes", c_int),
                ("rank", c_int), ("indices", c_char_p * 2), ("firsts", c_int * 2),
                ("lengths", c_int * 2)]


class Invariant(Structure):
    _fields_ = [("name", c_char_p), ("total", c_double), ("inflow", c_double), ("drift", c_double),
                ("magnitude", c_double), ("source", c_double), ("relative_drift", c_double)]


class Array(Structure):
    _fields_ = [("name", c_char_p), ("meaning", c_char_p), ("rank", c_int),
                ("dimensions", c_char_p * 3), ("lengths", c_size_t * 3), ("values", c_void_p)]


class Attribute(Structure):
    _fields_ = [("name", c_char_p), ("text", c_char_p), ("number", c_double),
                ("is_integer", c_bool)]


class StudyOptions(Structure):
    _fields_ = [("size", c_size_t), ("levels", c_int), ("grids", POINTER(c_int)),
                ("progress", c_void_p), ("context", c_void_p)]


class StudyLevel(Structure):
    _fields_ = [("cells", c_int * 2), ("error", c_double * 3 * MAX_VARIABLES),
                ("order", c_double * 3 * MAX_VARIABLES), ("magnitude", c_double * MAX_VARIABLES),
                ("drift", c_double), ("steps", c_longlong), ("seconds", c_double)]
