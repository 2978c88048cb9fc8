/* The arrays and attributes of a result, whether it goes to a file or stays in memory. */
#ifndef RESULTS_RESULT_OUTLINE_H
#define RESULTS_RESULT_OUTLINE_H

#include "results/array_shapes.h"
#include "results/result_format.h"

typedef enum {
    ARRAY_AXIS,
    ARRAY_VARIABLE,
    ARRAY_ITEM,
    ARRAY_FIELD,
    ARRAY_DERIVED,
    ARRAY_INDEX,
    ARRAY_MEMBER_CONSTANT
} array_kind;

typedef struct {
    array_kind kind;
    int index; /* among those of its kind; of an item, its record_item */
    const char *name, *meaning;
    array_shape shape;
} array_outline;

enum {
    MAX_ARRAYS = 2 + MAX_VARIABLES + RECORD_ITEMS + 2 * MAX_DERIVED + MAX_INDICES,
    MAX_ATTRIBUTES = 23
};

static inline bool has_records(const array_outline *outline)
{
    return outline->shape.lengths[0] == 0;
}

/* Gives the values of an array of an index, or of a constant of the members. */
rfv_status fill_member_array(const settings *s, const array_outline *outline, double *values,
                             rfv_error *error);
/* The first plane of a field, among the header's. */
const double *planes_of_field(const result_header *header, int index);

/* In the order of the file. Returns how many there are. */
int outline_arrays(const result_header *header, array_outline arrays[MAX_ARRAYS]);

typedef struct {
    int count;
    rfv_attribute items[MAX_ATTRIBUTES];
    bool is_incomplete; /* for lack of memory */
} attribute_list;

attribute_list list_attributes(const result_header *header);
void free_attributes(attribute_list *list);

#endif
