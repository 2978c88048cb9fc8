/* The built-in kernels, and the choice among the instruction sets that they are compiled for. */
#ifndef SOLVER_BUILT_IN_KERNELS_H
#define SOLVER_BUILT_IN_KERNELS_H

#include "base/error.h"
#include "kernels/interface.h"

typedef enum { ISA_BASELINE, ISA_AVX2, ISA_AVX512, ISA_COUNT } instruction_set;

extern const char *const instruction_set_names[ISA_COUNT];

/* The widest set that the processor has, unless RELAXFV_ISA names another. */
rfv_status choose_instruction_set(instruction_set *chosen, rfv_error *error);

/* NULL past the last model. */
const kernel_set *built_in_kernels(int index, instruction_set isa);
/* Every scheme, in the order of a kernel set. Any model's will do to describe them. */
const scheme_methods *const *built_in_schemes(void);

#endif
