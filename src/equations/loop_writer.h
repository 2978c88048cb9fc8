/* Writing lowered formulas as the loops of law/member_loops.h. Whatever a loop's members share is
 * worked out once before them, and whatever is constant goes into a table. So the code holds no
 * value of an index or a parameter, and serves any number of members. */
#ifndef EQUATIONS_LOOP_WRITER_H
#define EQUATIONS_LOOP_WRITER_H

#include "equations/family_system.h"
#include "formula/c_writer.h"

enum {
    SLOT_OF_CONSTANT = FIRST_WRITTEN_SLOT,
    SLOT_OF_LINE,
    SLOT_OF_STATE, /* these three are by column */
    SLOT_OF_GAIN,
    SLOT_OF_SOURCE,
    SLOT_OF_SCALAR
};
typedef enum { SPAN_OF_STAGE, SHARE_KEPT, SHARE_SCALED } stage_scalar;

enum { MAX_ASSIGNMENTS = 512, MAX_TABULATED = 512 };

typedef struct {
    int count;
    node targets[MAX_ASSIGNMENTS], values[MAX_ASSIGNMENTS];
} assignments;

typedef struct {
    family_system *family;
    c_writer c;
    text passes; /* the initialiser of rfv_this_passes */
    int pass, loop;
    assignments before, each, after; /* of the loop at hand; those of each list are simultaneous */
    int first_free_line, next_line, lines;
    int constant_count;
    node constants[MAX_TABULATED];
    bool is_too_large;
} loop_writer;

/* Cell lines from `first_free_line` on are the writer's own. */
void open_loop_writer(loop_writer *w, family_system *f, int first_free_line, text *source);
/* Ends the source, and fills the plan's table of constants. */
rfv_status close_loop_writer(loop_writer *w, rfv_error *error);

node cell_line(loop_writer *w, int line);
node row_entry(loop_writer *w, int kind, int column);
node scalar_of_stage(loop_writer *w, stage_scalar which);

void start_pass(loop_writer *w, rfv_member_pass pass);
void assign(loop_writer *w, assignments *list, node target, node value);
/* Has the loop add a term up over the members. The result may stand in `after`. */
node total_of(loop_writer *w, node term);
/* Writes the loop, if it has anything to do, and starts the next of its pass. */
void finish_loop(loop_writer *w);

#endif
