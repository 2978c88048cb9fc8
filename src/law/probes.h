/* What a model's functions show at seeded states of all signs and sizes. */
#ifndef LAW_PROBES_H
#define LAW_PROBES_H

#include "law/dependence.h"
#include "law/descriptor.h"

#include <stdint.h>

enum { PROBE_KINDS = 4 };

/* Returns whether the state is physical. Those of kind 0 are positive and near 1. */
bool draw_state(const rfv_model *model, const double *parameters, int kind, uint64_t *seed,
                double *u);

typedef struct {
    dependence among;                  /* the model's residuals */
    double typical[RFV_MAX_VARIABLES]; /* the size of each, at states near 1 */
} residual_relations;

/* Looks at the residuals that `terms` lists; its other members are ignored. One that is seldom or
 * never other than zero may yet switch on, so it counts as independent. */
rfv_status relate_residuals(const rfv_model *model, const double *parameters, vector_list terms,
                            residual_relations *found, rfv_error *error);

/* The first residual that breaks its relation at u, or -1. */
int broken_relation(const rfv_model *model, const double *parameters,
                    const residual_relations *relations, const double *u);

/* For a model with `curvature`: whether its residual falls linearly along its direction at every
 * physical state. There is then one equilibrium, and no root to choose. */
bool has_single_basin(const rfv_model *model, const double *parameters, int residual);

/* For a model with `jacobian`: whether the stiff source alone amplifies some change of u. */
bool amplifies_at(const rfv_model *model, const law_shape *shape, const law_constants *law,
                  const double *u);
/* The same at any physical state whose fields are positive. */
bool ever_amplifies(const rfv_model *model, const law_shape *shape, const law_constants *law);

#endif
