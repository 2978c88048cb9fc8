/* A run's records in memory. */
#include "base/float_mode.h"
#include "run/output.h"

#include <stdlib.h>

rfv_status rfv_result_create(rfv_solver *solver, rfv_result **created, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    *created = calloc(1, sizeof **created);
    if (!*created)
        return OUT_OF_MEMORY(error);
    const result_header header = describe_run(solver);
    rfv_status status = open_memory_result(*created, &header, error);
    if (status == RFV_OK)
        status = remember_record(*created, solver, false, error);
    if (status != RFV_OK) {
        rfv_result_destroy(*created);
        *created = NULL;
    }
    return status;
}

rfv_status rfv_result_append(rfv_result *result, rfv_solver *solver, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    return remember_record(result, solver, false, error);
}

rfv_status rfv_solver_record(rfv_solver *solver, rfv_output *output, rfv_result *result,
                             rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    return run_to_end(solver, output, result, error);
}

const rfv_array *rfv_result_array(const rfv_result *result, int index)
{
    if (index < 0 || index >= result->count + result->gauges.count)
        return NULL;
    return index < result->count ? &result->arrays[index]
                                 : &result->gauges.arrays[index - result->count];
}

const char *rfv_result_dimension(const rfv_result *result, int index, int dimension, size_t *length)
{
    if (index < 0 || index >= result->count + result->gauges.count)
        return NULL;
    const bool is_own = index < result->count;
    const array_shape *shape =
        is_own ? &result->outlines[index].shape : &result->gauges.shapes[index - result->count];
    if (dimension < 0 || dimension >= shape->rank)
        return NULL;
    *length = shape->lengths[dimension] ? shape->lengths[dimension]
                                        : rfv_result_array(result, index)->lengths[0];
    return shape->names[dimension];
}

const rfv_attribute *rfv_result_attribute(const rfv_result *result, int index)
{
    return index >= 0 && index < result->attributes.count ? &result->attributes.items[index] : NULL;
}

void rfv_result_destroy(rfv_result *result)
{
    if (result)
        close_memory_result(result);
    free(result);
}
