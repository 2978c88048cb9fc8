/* The arrays and attributes of a result, whether it goes to a file or stays in memory. */
#ifndef RESULTS_RESULT_OUTLINE_H
#define RESULTS_RESULT_OUTLINE_H

#include "results/result_format.h"

typedef enum { ALONG_X, ALONG_Y, ALONG_TIME, ALONG_INVARIANT, DIMENSIONS } result_dimension;
extern const char *const dimension_names[DIMENSIONS];

typedef enum { ARRAY_AXIS, ARRAY_VARIABLE, ARRAY_ITEM, ARRAY_FIELD, ARRAY_DERIVED } array_kind;

typedef struct {
    array_kind kind;
    int index; /* among those of its kind; of an item, its record_item */
    const char *name, *meaning;
    int rank;
    result_dimension dimensions[3];
} array_outline;

enum { MAX_ARRAYS = 2 + MAX_VARIABLES + RECORD_ITEMS + MAX_DERIVED, MAX_ATTRIBUTES = 21 };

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
