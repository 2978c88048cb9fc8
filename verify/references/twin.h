/* From a solver of the library to the plain statement of the same problem. */
#ifndef VERIFY_REFERENCES_TWIN_H
#define VERIFY_REFERENCES_TWIN_H

#include "verify/core/harness.h"
#include "verify/references/plain/schemes.h"

const plain_model *twin_model(const char *name);
plain_law twin_law(const rfv_solver *solver);
plain_state state_of_cell(const rfv_solver *solver, size_t at);

/* The solver's law, grid and present state, with the plain statement of its second-order scheme. */
plain_run start_twin(const rfv_solver *solver);
void free_twin(plain_run *twin);

#endif
