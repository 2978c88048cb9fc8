#include "data/netcdf_axes.h"

#include "base/names.h"
#include "base/text.h"
#include "data/axis_names.h"

#include <string.h>

static axis_role role_by_attributes(const netcdf_input *in, int id)
{
    static const struct {
        const char *attribute, *value;
        axis_role role;
    } marks[] = {{"axis", "X", ROLE_X},
                 {"axis", "Y", ROLE_Y},
                 {"axis", "T", ROLE_TIME},
                 {"standard_name", "projection_x_coordinate", ROLE_X},
                 {"standard_name", "projection_y_coordinate", ROLE_Y},
                 {"standard_name", "longitude", ROLE_X},
                 {"standard_name", "latitude", ROLE_Y},
                 {"standard_name", "time", ROLE_TIME}};
    for (size_t n = 0; n < sizeof marks / sizeof *marks; n++)
        if (equal_ignoring_case(read_word_attribute(in, id, marks[n].attribute).chars,
                                marks[n].value))
            return marks[n].role;
    return strstr(read_word_attribute(in, id, "units").chars, " since ") ? ROLE_TIME : ROLE_UNKNOWN;
}

axis_role role_of_variable(const netcdf_input *in, const netcdf_variable *v)
{
    const axis_role marked = role_by_attributes(in, v->id);
    if (!holds_numbers(v) || marked == ROLE_TIME)
        return ROLE_UNKNOWN;
    /* A variable that changes in time is a field, whatever its name. */
    return marked != ROLE_UNKNOWN || find_dimension(v, "time") >= 0
               ? marked
               : (axis_role)axis_of_name(v->name);
}

static bool lies_along(const netcdf_variable *v, const char *dimension)
{
    return v->id >= 0 && v->rank == 1 && strcmp(v->dimensions[0], dimension) == 0;
}

static rfv_status find_role(const netcdf_input *in, const char *dimension, axis_role *role,
                            rfv_error *error)
{
    const bool is_time =
        equal_ignoring_case(dimension, "time") || equal_ignoring_case(dimension, "t");
    const bool is_count = lower_case(*dimension) == 'n' && strlen(dimension) <= 3; /* nx, n_y */
    const axis_role named = is_time ? ROLE_TIME : (axis_role)axis_of_name(dimension + is_count);
    const netcdf_variable own = find_variable(in, dimension);
    const axis_role marked =
        lies_along(&own, dimension) ? role_by_attributes(in, own.id) : ROLE_UNKNOWN;
    if (named != ROLE_UNKNOWN && marked != ROLE_UNKNOWN && named != marked)
        return REFUSE(error,
                      "the dimension '%s' has the attributes of the axis %c; make its name "
                      "and its attributes agree",
                      dimension, "XYT"[marked]);
    *role = named != ROLE_UNKNOWN ? named : marked;
    if (*role != ROLE_UNKNOWN)
        return RFV_OK;
    for (netcdf_variable v = variable_at(in, 0); v.id >= 0 && *role != ROLE_X;
         v = variable_at(in, v.id + 1))
        if (lies_along(&v, dimension) && role_of_variable(in, &v) != ROLE_UNKNOWN)
            *role = role_of_variable(in, &v);
    return RFV_OK;
}

rfv_status find_axes(const netcdf_input *in, const netcdf_variable *v, int dimensions,
                     field_axes *axes, rfv_error *error)
{
    *axes = (field_axes){-1, {-1, -1}, {ROLE_UNKNOWN, ROLE_UNKNOWN}, {1, 1}, 1, .members = 1};
    const netcdf_word indices = read_word_attribute(in, GLOBAL_ATTRIBUTES, "index_names");
    if (v->rank < 0)
        return REFUSE(error, "%s has more than %d dimensions", v->name, MAX_INPUT_RANK);
    for (int n = 0; n < v->rank; n++) {
        const size_t length = v->lengths[n];
        axis_role role = ROLE_UNKNOWN;
        if (is_listed(indices.chars, v->dimensions[n]) && axes->rank < 2 && length > 0) {
            axes->along_members[axes->rank++] = n;
            axes->members *= length;
            continue;
        }
        TRY(find_role(in, v->dimensions[n], &role, error));
        if (length == 0)
            return REFUSE(error, "%s has no values: its dimension %s is empty", v->name,
                          v->dimensions[n]);
        const int axis = role == ROLE_TIME                                   ? -1
                         : dimensions == 1 && (length > 1 || role == ROLE_X) ? 0
                         : dimensions == 2                                   ? (int)role
                                                                             : -1;
        if (role == ROLE_TIME && axes->records == 1) {
            axes->time = n;
            axes->records = length;
        } else if (axis >= 0 && axes->cells[axis] == 1) {
            axes->along[axis] = n;
            axes->roles[axis] = role;
            axes->cells[axis] = length;
        } else if (length > 1) {
            const bool is_x = dimensions == 1 && role == ROLE_X;
            return REFUSE(error, "%s has a dimension '%s'; it may have only time, x%s", v->name,
                          v->dimensions[is_x ? axes->along[0] : n],
                          dimensions == 2 ? " and y, by those names or by coordinates with the "
                                            "attribute axis = \"X\" and \"Y\""
                                          : "");
        }
    }
    return RFV_OK;
}

typedef enum { NO_CLAIM, NAMED_AS_DIMENSION, NAMED_LIKE_AXIS, MARKED, NAMED_AS_AXIS } claim_to_axis;

static claim_to_axis weigh_claim(const netcdf_input *in, const netcdf_variable *v,
                                 const field_axes *axes, int axis, const netcdf_variable *c)
{
    const char *dimension = v->dimensions[axes->along[axis]];
    const axis_role role = axes->roles[axis] == ROLE_UNKNOWN ? (axis_role)axis : axes->roles[axis];
    const bool is_named = equal_ignoring_case(c->name, role == ROLE_X ? "x" : "y"),
               is_own = equal_ignoring_case(c->name, dimension);
    const int across = axes->along[1 - axis];
    const bool is_line = lies_along(c, dimension) || (c->rank == 1 && (is_named || is_own) &&
                                                      c->lengths[0] == axes->cells[axis]),
               is_mesh = c->rank == 2 && across >= 0 && find_dimension(c, dimension) >= 0 &&
                         find_dimension(c, v->dimensions[across]) >= 0;
    if (c->id == v->id || !holds_numbers(c) || (!is_line && !is_mesh))
        return NO_CLAIM;
    if (is_named)
        return NAMED_AS_AXIS;
    if (role_of_variable(in, c) != role)
        return is_own && is_line ? NAMED_AS_DIMENSION : NO_CLAIM;
    return is_own || role_by_attributes(in, c->id) == role ? MARKED : NAMED_LIKE_AXIS;
}

rfv_status find_coordinates(const netcdf_input *in, const netcdf_variable *v,
                            const field_axes *axes, int axis, netcdf_variable *found,
                            rfv_error *error)
{
    *found = (netcdf_variable){.id = -1};
    claim_to_axis best = NO_CLAIM;
    int rival = -1;
    for (netcdf_variable c = variable_at(in, 0); c.id >= 0 && axes->along[axis] >= 0;
         c = variable_at(in, c.id + 1)) {
        const claim_to_axis claim = weigh_claim(in, v, axes, axis, &c);
        rival = claim > best ? -1 : claim == best && best != NO_CLAIM ? c.id : rival;
        if (claim > best) {
            best = claim;
            *found = c;
        }
    }
    /* If both x and X could be the coordinate, take the one that is spelt like the dimension. */
    if (rival >= 0 && strcmp(variable_at(in, rival).name, v->dimensions[axes->along[axis]]) == 0)
        *found = variable_at(in, rival);
    else if (rival >= 0 && strcmp(found->name, v->dimensions[axes->along[axis]]) != 0)
        return REFUSE(error, "either %s or %s may hold the coordinates of %s; name one of them %c",
                      found->name, variable_at(in, rival).name, v->name, "xy"[axis]);
    return RFV_OK;
}
