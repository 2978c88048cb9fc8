/* The flux through an imposed side, as the schemes ask for it. */
#ifndef SOLVER_IMPOSED_FLUX_H
#define SOLVER_IMPOSED_FLUX_H

#include "kernels/interface.h"

/* As tile_job.imposed_flux. */
void find_imposed_flux(tile_job *job, const side_request *request, double *flux);

#endif
