#include "law/fitted_dependence.h"

#include "numerics/matrices.h"

#include <float.h>
#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

enum { WORK_SIZE = 4 * MAX_VARIABLES };

/* Bounds on a fit's misfit in one entry, relative to that entry's terms. Computed values lose
 * digits now and then, so a quarter of the entries may exceed the first bound; none the second. */
static const double usual_misfit = 128 * DBL_EPSILON, worst_misfit = 1e-6;

typedef struct {
    int length, count;
    const double *basis[MAX_VARIABLES], *target;
    double factors[MAX_VARIABLES];
} fit;

/* Returns the misfit in entry n with the present factors, and sets `size` to that of its terms. */
static double remainder_at(const fit *f, int n, double *size)
{
    long double left = f->target[n];
    *size = fabs(f->target[n]);
    for (int k = 0; k < f->count; k++) {
        left -= (long double)f->factors[k] * f->basis[k][n];
        *size += fabs(f->factors[k] * f->basis[k][n]);
    }
    return (double)left;
}

/* Corrects the factors by a least-squares fit to the misfit. `room` holds count + 1 vectors. */
static bool improve_factors(fit *f, double *room)
{
    double *left = room + (ptrdiff_t)f->count * f->length, work[WORK_SIZE];
    for (int k = 0; k < f->count; k++)
        memcpy(room + (ptrdiff_t)k * f->length, f->basis[k], (size_t)f->length * sizeof *room);
    for (int n = 0; n < f->length; n++)
        left[n] = remainder_at(f, n, &(double){0});
    if (f->count > f->length ||
        LAPACKE_dgels_work(LAPACK_COL_MAJOR, 'N', f->length, f->count, 1, room, f->length, left,
                           f->length, work, WORK_SIZE) != 0)
        return false;
    for (int k = 0; k < f->count; k++)
        f->factors[k] += left[k];
    return true;
}

static bool fits_exactly(fit *f, double *room)
{
    const double target_size = largest_entry(f->target, f->length);
    if (target_size == 0 || f->count == 0)
        return target_size == 0;
    for (int round = 0; round < 2; round++)
        if (!improve_factors(f, room))
            return false;
    for (int k = 0; k < f->count; k++) {
        const double part = fabs(f->factors[k]) * largest_entry(f->basis[k], f->length);
        f->factors[k] = part <= usual_misfit * target_size ? 0 : nearby_fraction(f->factors[k]);
    }
    int informative = 0, loose = 0;
    for (int n = 0; n < f->length; n++) {
        double size = 0;
        const double misfit = fabs(remainder_at(f, n, &size));
        if (!(misfit <= worst_misfit * size))
            return false;
        informative += size > 0;
        loose += misfit > usual_misfit * size;
    }
    return 4 * loose < informative;
}

rfv_status fit_dependence(const vector_list *vectors, dependence *found, rfv_error *error)
{
    *found = (dependence){0};
    double *room = calloc((size_t)(vectors->count * vectors->length) + 1, sizeof *room);
    if (!room)
        return OUT_OF_MEMORY(error);
    fit f = {.length = vectors->length};
    int kept[MAX_VARIABLES] = {0};
    for (int n = 0; n < vectors->count; n++) {
        const int l = vectors->order[n];
        f.target = vectors->data + (ptrdiff_t)l * vectors->stride;
        memset(f.factors, 0, sizeof f.factors);
        if (!fits_exactly(&f, room)) {
            kept[f.count] = l;
            f.basis[f.count++] = f.target;
            continue;
        }
        found->dependent |= 1U << l;
        for (int k = 0; k < f.count; k++)
            found->factors[l][kept[k]] = f.factors[k];
    }
    free(room);
    return RFV_OK;
}
