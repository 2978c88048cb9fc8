/* Reading any NetCDF file. These functions take NetCDF's lock themselves. */
#ifndef DATA_NETCDF_INPUT_H
#define DATA_NETCDF_INPUT_H

#include "data/classic_header.h"

enum { MAX_INPUT_RANK = 8, NETCDF_NAME_SIZE = 257, GLOBAL_ATTRIBUTES = -1 };

typedef struct {
    const char *path;
    int descriptor, file;
    bool is_open;
    classic_extent extent;
} netcdf_input;

typedef struct {
    int id; /* -1 if there is no such variable */
    char name[NETCDF_NAME_SIZE];
    int type, rank;
    char dimensions[MAX_INPUT_RANK][NETCDF_NAME_SIZE];
    size_t lengths[MAX_INPUT_RANK];
} netcdf_variable;

typedef enum { REQUIRE_ALL_RECORDS, ALLOW_LOST_RECORDS } truncation_policy;

/* Refuses a truncated file, by name. Call close_netcdf_input whether or not this succeeds. */
rfv_status open_netcdf_input(netcdf_input *in, const char *path, truncation_policy policy,
                             rfv_error *error);
void close_netcdf_input(netcdf_input *in);

/* The variable with this id; they count from 0. One of too many dimensions has rank -1. */
netcdf_variable variable_at(const netcdf_input *in, int id);
/* By its name, in any letter case if none has it exactly. */
netcdf_variable find_variable(const netcdf_input *in, const char *name);

/* The index of a dimension among the variable's, or -1. */
int find_dimension(const netcdf_variable *v, const char *name);
/* The number of values at one index of the dimension `left_out`, or in all if that is -1. */
double count_values(const netcdf_variable *v, int left_out);
bool holds_numbers(const netcdf_variable *v);
bool is_record_dimension(const netcdf_input *in, const char *name);

typedef struct {
    char chars[NETCDF_NAME_SIZE];
} netcdf_word;

/* The name of the file's first group; empty if it has none. */
netcdf_word first_group(const netcdf_input *in);

/* All that lies at one index of a dimension, or all of the variable if `dimension` is -1. */
rfv_status read_at_index(const netcdf_input *in, const netcdf_variable *v, int dimension,
                         size_t index, double *values, rfv_error *error);
/* Row `row` of a variable of strings or of rows of characters, cut to fit; empty if there is none.
 */
void read_label(const netcdf_input *in, const netcdf_variable *v, size_t row, char *label,
                size_t size);

/* NC_NAT if there is no such attribute. */
int attribute_type(const netcdf_input *in, int id, const char *name);
/* Returns how many numbers the attribute has, having read them if that is at most `room`. */
size_t read_number_attribute(const netcdf_input *in, int id, const char *name, double *values,
                             size_t room);
/* Gives an empty text if there is none. The caller frees it. */
rfv_status read_text_attribute(const netcdf_input *in, int id, const char *name, char **chars,
                               rfv_error *error);
/* Empty if there is none, or if it is too long. */
netcdf_word read_word_attribute(const netcdf_input *in, int id, const char *name);

#endif
