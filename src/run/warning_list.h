/* A run's warnings. Each kind is given once, and there is always room for every kind. */
#ifndef RUN_WARNING_LIST_H
#define RUN_WARNING_LIST_H

#include "base/error.h"
#include "law/constants.h"

typedef enum {
    PLAIN_WARNING, /* about the case or its files; these may repeat */
    NOT_HYPERBOLIC,
    NOT_SUB_CHARACTERISTIC,
    UNEXPLAINED_GROWTH,
    SPEED_TOO_LOW,
    WRONG_WAVES,
    WRONG_FLUX_DERIVATIVE,
    WRONG_MIRROR,
    FLUX_NOT_CONVEX,
    FIXED_STEP_TOO_LONG,
    BRIEF_SIDE_EVENT,
    BRIEF_LAW_EVENT,
    UNRESOLVED_FRONT,
    UNRESOLVED_SOURCE,
    STIFF_EXPLICIT_SOURCE,
    NO_WAVE_SPEED,
    VARYING_DIRECTION,
    NEARLY_DEPENDENT,
    UNTREATED_JUMP,
    UNBALANCED_SCHEME,
    EXPLICIT_DRY_FRICTION,
    PATH_DEPENDENT_SHOCK,
    UNTREATED_WATERFALL,
    SWAMPED_SLOW_WAVES,
    ILL_POSED_SIDE,
    MISSING_CONDITION,
    LEAKING_MOMENT,
    UNRESOLVED_EQUILIBRIUM,
    AMPLIFYING_SOURCE,
    SIDE_REGIME, /* one for each side, by 2 axis + side: it does not hold what it was given */
    WARNING_KINDS = SIDE_REGIME + 4
} warning_kind;

/* Room for each kind, and for plain warnings: one for each invariant that a resumed file lacks, one
 * for each parameter, and a few for each section. */
enum { MAX_WARNINGS = WARNING_KINDS + MAX_VARIABLES + MAX_PARAMETERS + 24 };

typedef struct {
    int count;
    warning_kind kinds[MAX_WARNINGS];
    rfv_error notes[MAX_WARNINGS];
} warning_list;

/* The first of this kind, or NULL. */
const char *find_warning(const warning_list *list, warning_kind kind);
PRINTF_LIKE(3) void add_warning(warning_list *list, warning_kind kind, const char *format, ...);

#endif
