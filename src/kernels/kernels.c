/* Every scheme around one model. This file is compiled once for each model and instruction set,
 * with MODEL_FILE naming the model's source, SHAPE_FILE its shape and KERNEL_SET the symbol to
 * define. */
#ifndef __clang__
/* The loops are long chains of dependent operations, which GCC interleaves only if asked to. */
#pragma GCC optimize("schedule-insns", "sched-pressure")
#endif

#include "kernels/family/hancock_members.h"
#include "kernels/lines.h"
#include "kernels/source/evaluate.h"
#include "kernels/staggered/cs_ebt2.h"
#include "kernels/staggered/ucs2.h"
#include "kernels/upwind/hancock.h"
#include "kernels/upwind/imex_rk2.h"
#include "kernels/upwind/imex_weno5.h"
#include "kernels/upwind/outflow.h"
#include "kernels/upwind/side_jacobians.h"

#ifndef KERNEL_SET_VISIBILITY
#define KERNEL_SET_VISIBILITY
#endif

/* The compiler drops a scheme that nothing refers to. */
#define IF_CHOSEN(index, scheme)                                                                   \
    (RFV_SHAPE_SCHEME == EVERY_KIND || RFV_SHAPE_SCHEME == (index) ? &(scheme) : NULL)
/* These take a whole point in a few variables. */
#define UNLESS_FAMILIES(function) (RFV_SHAPE_FAMILIES ? NULL : (function))

KERNEL_SET_VISIBILITY extern const kernel_set KERNEL_SET;
const kernel_set KERNEL_SET = {
#ifndef RFV_TYPED
    .model = &LAW,
#endif
    .properties = &KNOWN,
    .schemes = {IF_CHOSEN(0, cs_ebt2_scheme), IF_CHOSEN(1, ucs2_scheme),
                IF_CHOSEN(2, imex_rk2_scheme), IF_CHOSEN(3, imex_weno5_scheme),
                RFV_SHAPE_FAMILIES ? &hancock_for_families : IF_CHOSEN(4, hancock_scheme)},
    .survey = RFV_SHAPE_FAMILIES ? survey_members : survey_tile,
    .relax = UNLESS_FAMILIES(relax_points),
    .evaluate = UNLESS_FAMILIES(evaluate_points),
    .find_leaving_part = UNLESS_FAMILIES(find_leaving_part),
    .linearise = UNLESS_FAMILIES(linearise_at_side),
    .count_equal = count_equal,
    .fill_line = fill_line,
    .thick = RFV_SHAPE_THICK ? &thick_cell_methods : NULL,
};

/* The model comes last, so that its macros cannot reach the schemes. */
#ifdef FORGET_KERNEL_NAMES
#include FORGET_KERNEL_NAMES
#endif
#ifdef __clang__
#pragma clang attribute push(__attribute__((always_inline)), apply_to = function)
#endif
#include MODEL_FILE // NOLINT(bugprone-suspicious-include)
#ifdef __clang__
#pragma clang attribute pop
#endif
