#ifndef VERIFY_REFERENCES_SIZES_H
#define VERIFY_REFERENCES_SIZES_H

#include <relaxfv/relaxfv.h>

/* The size by which the library measures a variable's roughness. */
double size_in_case(const rfv_solver *solver, int variable);

#endif
