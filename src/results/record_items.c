/* What a record holds beside the state, and its checksums. */
#include "results/result_format.h"

#include <zlib.h>

const record_item_info record_items[RECORD_ITEMS] = {
    [RECORD_TIME] = {"time", "time", false, 1},
    [RECORD_STEPS] = {"steps", "steps taken", false, 1},
    [RECORD_GUARDED_STEPS] = {"guarded_steps", "steps redone with the positivity guard", false, 1},
    [RECORD_RETRIES] = {"retries", "times that a step was redone with a smaller dt", false, 1},
    [RECORD_TOTAL] = {"invariant_total", "integral of the invariant over the domain", true, 1},
    [RECORD_INFLOW] = {"invariant_inflow", "boundary flux of the invariant, summed since time 0",
                       true, 1},
    [RECORD_DRIFT] = {"invariant_drift", "total - initial total - inflow - source", true, 1},
    [RECORD_STOPPED] = {"stopped", "1 if the run was stopped here, between output times", false, 1},
    [RECORD_INFLOW_HIGH] = {"invariant_inflow_high", "inflow in cell volumes, leading part", true,
                            1},
    [RECORD_INFLOW_LOW] = {"invariant_inflow_low", "inflow in cell volumes, trailing part", true,
                           1},
    [RECORD_TIME_COPY] = {"relaxfv_time", "copy of time, for tools that round it to a date", false,
                          2},
    [RECORD_FALLBACKS] = {"relaxfv_fallbacks",
                          "cells, over all steps, whose stiff source fell back", false, 3},
    [RECORD_SOURCE] = {"invariant_source", "non-stiff source, summed since time 0", true, 3},
    [RECORD_SOURCE_HIGH] = {"invariant_source_high", "source in cell volumes, leading part", true,
                            3},
    [RECORD_SOURCE_LOW] = {"invariant_source_low", "source in cell volumes, trailing part", true,
                           3},
    [RECORD_CHECKSUM] = {"checksum", "CRC-32 of the rest of the record", false, 1},
};

bool has_item(record_item item, int version, int invariants)
{
    return version >= record_items[item].since &&
           (invariants > 0 || !record_items[item].per_invariant);
}

uint32_t add_to_checksum(uint32_t checksum, const double *values, size_t count)
{
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
                   "checksums are of little-endian bytes");
    return (uint32_t)crc32_z(checksum, (const Bytef *)values, count * sizeof *values);
}

uint32_t finish_checksum(uint32_t of_fields, const result_record *record, int invariants,
                         int version)
{
    uint32_t checksum = of_fields;
    for (int n = 0; n < RECORD_CHECKSUM; n++)
        if (has_item((record_item)n, version, invariants))
            checksum = add_to_checksum(checksum, record->items[n],
                                       record_items[n].per_invariant ? (size_t)invariants : 1);
    return checksum;
}

uint32_t checksum_of_record(const result_record *record, size_t state_size, int invariants,
                            int version)
{
    return finish_checksum(add_to_checksum(0, record->state, state_size), record, invariants,
                           version);
}

double checksum_of_fields(const result_header *header)
{
    const problem *p = &header->settings->problem;
    return add_to_checksum(
        0, header->field_planes,
        (size_t)(first_plane(p, problem_named_columns(p)) - first_plane(p, p->variables)) *
            grid_size(&p->grid));
}
