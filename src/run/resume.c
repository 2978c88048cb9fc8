/* Resumes a run from its result file. A step depends only on the state, the time and the next
 * output time, so a resumed run takes exactly the steps of an unbroken one. */
#include "base/names.h"
#include "base/text.h"
#include "case/scheme_choice.h"
#include "results/invariant_names.h"
#include "results/result_copy.h"
#include "results/stored_case.h"
#include "run/output.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    netcdf_input input;
    stored_records *records;
    size_t sound; /* how many of them */
    result_record first, last;
    rfv_solver *solver;
    rfv_error *error;
} resumption;

/* Without a checksum, a record may hold anything. */
static rfv_status check_items(const result_record *record, size_t index, rfv_error *error)
{
    for (int n = 0; n < RECORD_CHECKSUM; n++) {
        const bool is_count = (n >= RECORD_STEPS && n <= RECORD_STOPPED) || n == RECORD_FALLBACKS;
        for (int k = 0; k < MAX_VARIABLES; k++)
            if (!(fabs(record->items[n][k]) < (is_count ? 0x1p62 : INFINITY)))
                return REFUSE(error, "%s is %g in record %zu", record_items[n].name,
                              record->items[n][k], index);
    }
    return RFV_OK;
}

/* Counts the leading records whose checksums are right. A crash can leave a bad end only in a file
 * that no other tool has touched. In any other, a wrong checksum may be an edit, and is refused. */
static rfv_status count_sound_records(resumption *r)
{
    const classic_extent *extent = &r->input.extent;
    const size_t whole =
        extent->whole_records < extent->records ? extent->whole_records : r->records->count;
    for (size_t index = 0; index < whole && index < r->records->count; index++) {
        result_record record;
        bool is_sound = false;
        TRY(read_record(r->records, index, &record, r->solver->stepper.next, &is_sound, r->error));
        if (!is_sound && !r->records->is_untouched)
            return REFUSE(r->error, WRONG_CHECKSUM, index);
        if (!is_sound)
            continue;
        if (r->sound < index)
            return REFUSE(
                r->error,
                "record %zu is damaged, and going back to it would discard sound ones after it",
                r->sound);
        TRY(check_items(&record, index, r->error));
        if (index > 0 && !(record.items[RECORD_TIME][0] > r->last.items[RECORD_TIME][0]))
            return REFUSE(r->error, "its times do not rise: record %zu is at t = %g", index,
                          record.items[RECORD_TIME][0]);
        r->first = index == 0 ? record : r->first;
        r->last = record;
        r->sound++;
    }
    if (r->sound == 0)
        return REFUSE(r->error,
                      "the file is truncated or damaged: not even its first record is sound");
    return RFV_OK;
}

static rfv_status read_state(const resumption *r, size_t index, double *state)
{
    result_record record;
    return read_record(r->records, index, &record, state, &(bool){false}, r->error);
}

/* Returns whether the account's initial total gives the first record's drift to the last bit. */
static bool account_agrees(const resumption *r, int n)
{
    const double initial = r->solver->stepper.ledger.accounts[n].initial_total;
    return ((r->first.items[RECORD_TOTAL][n] - initial) - r->first.items[RECORD_INFLOW][n]) -
               r->first.items[RECORD_SOURCE][n] ==
           r->first.items[RECORD_DRIFT][n];
}

/* Whether the solver's fixed sides hold what the run's did. In version 1, only the ledger tells. */
static bool sides_agree(const resumption *r)
{
    const double ours = describe_run(r->solver).sides_checksum;
    double stored = 0;
    if (isnan(ours))
        return true;
    if (read_number_attribute(&r->input, GLOBAL_ATTRIBUTES, "sides_checksum", &stored, 1) == 1)
        return stored == ours;
    bool agrees = true;
    for (int n = 0; n < r->records->invariants; n++)
        agrees = agrees && account_agrees(r, n);
    return agrees;
}

/* Compares two states in the variables that initial.file gives. The others come from formulas,
 * which another version may round differently. */
static bool has_same_data(const settings *s, const double *a, const double *b)
{
    const size_t size = grid_size(&s->problem.grid);
    for (size_t k = 0; k < (size_t)s->problem.variables; k++)
        if (!s->initial.entries[k] && memcmp(a + k * size, b + k * size, size * sizeof *a) != 0)
            return false;
    return true;
}

/* The state that a run started from decides what fixed sides hold, and opens the ledger. That is
 * the first record, unless the file has been cut; then it is the case's own initial state. */
static rfv_status restore_start(const resumption *r)
{
    stepper *s = &r->solver->stepper;
    const settings *setup = &r->solver->settings;
    const size_t bytes = problem_state_size(&setup->problem) * sizeof(double);
    const double time = r->first.items[RECORD_TIME][0];
    if (time == 0 || !sides_agree(r)) {
        TRY(read_state(r, 0, s->next));
        if (time == 0 && setup->data_file && !has_same_data(setup, s->next, s->state))
            return REFUSE(r->error,
                          "initial.file no longer holds the state that the run started from");
        memcpy(s->state, s->next, bytes);
        TRY(stepper_start(s, s->state, &(int){0}, r->error));
        start_watch(r->solver);
    }
    if (time != 0 && !sides_agree(r))
        return REFUSE(r->error,
                      "its first record is at t = %g, and the case's initial state does not give "
                      "the fixed sides that the run had; keep the first record when you cut a file",
                      time);
    for (int n = 0; n < r->records->invariants; n++)
        if (!account_agrees(r, n))
            s->ledger.accounts[n].initial_total =
                r->first.items[RECORD_TOTAL][n] -
                (r->first.items[RECORD_INFLOW][n] + r->first.items[RECORD_SOURCE][n] +
                 r->first.items[RECORD_DRIFT][n]);
    return RFV_OK;
}

static rfv_status restore_solver(const resumption *r)
{
    stepper *s = &r->solver->stepper;
    const result_record *last = &r->last;
    const double time = last->items[RECORD_TIME][0], end = r->solver->settings.end;
    if (!(time >= 0 && time <= end))
        return REFUSE(r->error, "time.end is %g, but the file has already reached t = %g", end,
                      time);
    TRY(restore_start(r));
    TRY(read_state(r, r->sound - 1, s->state));
    TRY(stepper_jump(s, time, r->error));
    if (!s->problem->families)
        TRY(review_thickness(r->solver, &(bool){false}, r->error));
    s->steps = (long long)last->items[RECORD_STEPS][0];
    s->guarded_steps = (long long)last->items[RECORD_GUARDED_STEPS][0];
    s->retries = (long long)last->items[RECORD_RETRIES][0];
    s->fallbacks = (long long)last->items[RECORD_FALLBACKS][0];
    for (int n = 0; n < r->records->invariants; n++) {
        precise_sum *booked = s->ledger.accounts[n].booked;
        booked[BOOKED_INFLOW] =
            (precise_sum){last->items[RECORD_INFLOW_HIGH][n], last->items[RECORD_INFLOW_LOW][n]};
        booked[BOOKED_SOURCE] =
            (precise_sum){last->items[RECORD_SOURCE_HIGH][n], last->items[RECORD_SOURCE_LOW][n]};
    }
    /* Earlier versions did not find every invariant, and so booked no inflow for these. */
    ledger_open(&s->ledger, r->records->invariants, s->state);
    for (int n = r->records->invariants; n < s->ledger.count; n++)
        add_warning(&r->solver->warnings, PLAIN_WARNING,
                    "the ledger of %s lacks %s, which is kept from t = %g on, in the summary alone",
                    r->input.path, s->ledger.accounts[n].name, time);
    describe_progress(r->solver);
    return RFV_OK;
}

/* Gives a case the file's value of a key, or removes the key if the file lacks it. */
static rfv_status adopt_key(rfv_case *c, const rfv_case *stored, const char *key, bool *differs,
                            rfv_error *error)
{
    const case_entry *own = case_find(c, key), *before = case_find(stored, key);
    if (own ? before && strcmp(own->value, before->value) == 0 : !before)
        return RFV_OK;
    *differs = true;
    return case_put(c, key, before ? before->value : "", 0, error);
}

static const char *stored_scheme(const rfv_case *stored)
{
    const case_entry *entry = case_find(stored, "scheme.name");
    const scheme_methods *const *schemes = built_in_schemes();
    for (int n = 0; entry && n < MAX_SCHEMES && schemes[n]; n++)
        if (strcmp(entry->value, schemes[n]->info.name) == 0)
            return schemes[n]->info.name;
    return NULL;
}

/* Makes the file's values the choice of a case, and returns whether that changes the run. Any case
 * that leaves the limiter out takes the file's, whatever the default was then. */
static bool adopt_scheme(const settings *s, const rfv_case *stored, scheme_choice *choice)
{
    const problem *p = &s->problem;
    const case_entry *limiter = case_find(stored, "scheme.limiter"),
                     *cfl = case_find(stored, "scheme.cfl");
    const int index = limiter ? find_name(limiter->value, limiter_names, LIMITER_COUNT) : -1;
    const char *name = stored_scheme(stored);
    bool differs =
        index >= 0 && index != (int)p->limiter && !case_find(s->source, "scheme.limiter");
    *choice = s->choice;
    choice->limiter = index >= 0 ? limiter_names[index] : NULL;
    if (!name ||
        !(s->choice.reason || (lacks_scheme(s->source) && strcmp(name, BALANCED_SCHEME) == 0)))
        return differs;
    choice->name = name;
    if (cfl && parse_number(cfl->value, &choice->cfl))
        differs |= choice->cfl != p->cfl && !case_find(s->source, "scheme.cfl");
    differs |= strcmp(name, p->scheme->info.name) != 0;
    choice->reason = differs ? "the run began with it" : choice->reason;
    return differs;
}

/* What the run chose for itself can depend on its end time and on the version, so a resumed one
 * takes the file's choices. */
static rfv_status adopt_choices(rfv_solver *solver, const rfv_case *stored, rfv_error *error)
{
    rfv_case *adopted = NULL;
    TRY(case_copy(solver->settings.source, &adopted, error));
    bool differs = adopt_scheme(&solver->settings, stored, &adopted->choice);
    rfv_status status = RFV_OK;
    if (solver->chose_stiff)
        status = adopt_key(adopted, stored, "equations.stiff", &differs, error);
    if (status == RFV_OK && differs)
        status = set_up_again(solver, adopted, error);
    case_destroy(adopted);
    return status;
}

/* A file that has a number for a parameter such as k = 1/tau was made without the stiffness that
 * the formula gives. Its run goes on as it began, and so keeps its ledger. */
static rfv_status adopt_numbers(rfv_solver *solver, const rfv_case *stored, rfv_error *error)
{
    const settings *s = &solver->settings;
    rfv_case *plain = NULL;
    rfv_status status = RFV_OK;
    for (int n = 0; status == RFV_OK && s->typed && n < s->typed->system.parameters; n++) {
        const case_entry *own = s->typed->parameters[n],
                         *before = case_find_exactly(stored, own->key);
        if (!(s->typed->system.written_out & SYMBOL_BIT(FIRST_PARAMETER + n)) || !before ||
            !parse_number(before->value, &(double){0}))
            continue;
        status = plain ? RFV_OK : case_copy(s->source, &plain, error);
        if (status == RFV_OK)
            plain->entries[own - s->source->entries].is_plain_number = true;
    }
    if (status == RFV_OK && plain) {
        plain->choice = s->choice;
        status = set_up_again(solver, plain, error);
    }
    case_destroy(plain);
    return status;
}

static rfv_status match_case(const resumption *r)
{
    rfv_case *stored = NULL;
    rfv_status status = read_stored_case(&r->input, &(int){0}, &stored, r->error);
    if (status == RFV_OK)
        status = adopt_choices(r->solver, stored, r->error);
    if (status == RFV_OK)
        status = check_same_case(&r->input, stored, &r->solver->settings, r->error);
    if (status == RFV_OK)
        status = adopt_numbers(r->solver, stored, r->error);
    case_destroy(stored);
    return status;
}

static rfv_status append_in_place(const resumption *r, size_t kept, result_writer *w)
{
    const stored_records *stored = r->records;
    w->layout = (result_layout){.version = stored->version,
                                .grid = r->solver->settings.problem.grid,
                                .variables = stored->variables,
                                .planes = stored->planes,
                                .invariants = stored->invariants,
                                .has_added_variables = stored->has_added_variables};
    for (int k = 0; k < stored->variables; k++)
        w->layout.fields[k] = stored->fields[k].variable.id;
    for (int n = 0; n < RECORD_ITEMS; n++)
        w->layout.items[n] = stored->items[n].id;
    w->records = kept;
    keep_existing_output(&w->lock);
    w->new_case_text = strdup(r->solver->settings.text);
    if (!w->new_case_text)
        return OUT_OF_MEMORY(r->error);
    const ledger *accounts = &r->solver->stepper.ledger;
    return has_stray_bytes(stored, accounts) ? writer_mend_names(w, accounts, r->error) : RFV_OK;
}

static rfv_status ready_writer(const resumption *r, result_writer *w)
{
    /* Where a run was stopped is no output time, so the next record takes that one's place. */
    const size_t kept = r->sound - (r->last.items[RECORD_STOPPED][0] != 0 && r->sound > 1);
    char *old_text = NULL;
    TRY(read_text_attribute(&r->input, GLOBAL_ATTRIBUTES, "case", &old_text, r->error));
    const bool has_room = strlen(r->solver->settings.text) <= strlen(old_text);
    free(old_text);
    if (r->records->is_as_written && has_room)
        return append_in_place(r, kept, w);
    if (!r->input.extent.is_classic)
        add_warning(&r->solver->warnings, PLAIN_WARNING,
                    "%s is NetCDF-4, which cannot be added to safely; with the next record it "
                    "becomes a classic, uncompressed file",
                    r->input.path);
    result_header header = describe_run(r->solver);
    header.invariants = r->records->invariants;
    return copy_result(r->records, kept, &header, r->solver->stepper.next, w, r->error);
}

static rfv_status check_fields(const resumption *r)
{
    const result_header header = describe_run(r->solver);
    double stored = 0;
    if (!header.settings->fields.has_stored_field ||
        (read_number_attribute(&r->input, GLOBAL_ATTRIBUTES, "givens_checksum", &stored, 1) == 1 &&
         stored == checksum_of_fields(&header)))
        return RFV_OK;
    return REFUSE(r->error, "initial.file no longer holds the fields that the run had");
}

static rfv_status read_back(resumption *r, rfv_output *output)
{
    TRY(match_case(r));
    TRY(open_stored_records(&r->input, r->solver->settings.model, &r->records, r->error));
    const problem *p = &r->solver->settings.problem;
    for (int k = 0; k < r->records->variables; k++)
        if ((int)r->records->fields[k].axes.members != members_of(p, subscripts_of(p, k)))
            return REFUSE(r->error, "%s has %zu members, but the run had %d",
                          p->law.column_names[k], r->records->fields[k].axes.members,
                          members_of(p, subscripts_of(p, k)));
    if (r->records->invariants > r->solver->stepper.ledger.count)
        return REFUSE(
            r->error,
            "its ledger has more invariants than the equations are known to have (%d, not %d), "
            "so the relaxfv that wrote it may have dropped a stiff term; run the case again from "
            "its start",
            r->records->invariants, r->solver->stepper.ledger.count);
    TRY(check_fields(r));
    TRY(count_sound_records(r));
    TRY(restore_solver(r));
    output->last_time = r->solver->stepper.time;
    if (r->sound < r->records->count)
        add_warning(&r->solver->warnings, PLAIN_WARNING,
                    "%s is truncated or damaged after %zu of its %zu records; the run goes on "
                    "from the last sound one, at t = %g",
                    r->input.path, r->sound, r->records->count, output->last_time);
    return ready_writer(r, &output->writer);
}

rfv_status resume_run(rfv_output *output, const char *path, rfv_solver *solver, rfv_error *error)
{
    if (solver->stepper.steps > 0)
        return REFUSE(error, "%s: only a solver that has not stepped yet can resume", path);
    resumption r = {.solver = solver, .error = error};
    rfv_status status = open_netcdf_input(&r.input, path, ALLOW_LOST_RECORDS, error);
    if (status == RFV_OK) {
        status = read_back(&r, output);
        if (status != RFV_OK)
            locate_failure(error, "%s: cannot resume", path);
    }
    close_stored_records(r.records);
    close_netcdf_input(&r.input);
    return status;
}
