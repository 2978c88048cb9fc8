/* Stiff residuals that jump with the sign of their own variable, as dry friction does. See
 * kernels/source/switches.h. */
#ifndef EQUATIONS_SWITCHES_H
#define EQUATIONS_SWITCHES_H

#include "equations/system.h"

typedef struct {
    index_set variables;
    node points[MAX_SWITCHES]; /* where each of them switches, in rising order of the variables */
    /* The terms' residuals with the signs as parameters, and with a choice by their flag. */
    node frozen[MAX_VARIABLES], residuals[MAX_VARIABLES];
} switch_list;

switch_list find_switches(equation_system *s);

#endif
