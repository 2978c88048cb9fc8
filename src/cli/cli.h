/* What the subcommands share. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include "base/error.h"

typedef enum { EXIT_DONE, EXIT_CHECK_FAILED, EXIT_BAD_INPUT, EXIT_RUN_FAILED } exit_status;

enum { MAX_OPTIONS = 16 };

typedef struct {
    const char *name;  /* with its dashes */
    const char *brief; /* such as "-o", or NULL */
    const char *value; /* what its value is called; NULL for a flag */
    const char *help;
} option;

typedef struct {
    /* By the command's options: the value, "" for a flag, or NULL if it was not given. */
    const char *values[MAX_OPTIONS];
    char **words; /* everything else, in order */
    int count;
} arguments;

typedef struct {
    const char *name, *synopsis, *summary, *examples;
    option options[MAX_OPTIONS]; /* ends at the first without a name */
    /* Returns RFV_OK when done. A command whose checks fail says so in `passed`. */
    rfv_status (*run)(const arguments *given, bool *passed, rfv_error *error);
} command;

extern const command run_command, converge_command, check_command, verify_command, plot_command,
    list_command;

/* Sorts `words` into options and the rest, in place. */
rfv_status parse_arguments(const command *c, char **words, int count, arguments *given,
                           rfv_error *error);
rfv_status read_whole_number(const char *option_name, const char *chars, int *value,
                             rfv_error *error);

enum { MAX_LIST_ITEMS = 32 };

typedef struct {
    int count;
    char items[MAX_LIST_ITEMS][64];
} item_list;

/* Splits an option's value at its commas. */
rfv_status read_list(const char *option_name, const char *chars, item_list *list, rfv_error *error);
rfv_status read_real_number(const char *option_name, const char *chars, double *value,
                            rfv_error *error);

/* Reads the case that the first word names, a file or a shipped case, and applies the others. */
rfv_status load_case(const arguments *given, const char *model_file, rfv_case **loaded,
                     rfv_error *error);
rfv_status load_solver(const arguments *given, const char *model_file, rfv_solver **solver,
                       rfv_error *error);
#define MODEL_FILE_OPTION                                                                          \
    {                                                                                              \
        "--model-file", NULL, "MODEL.c", "compile and use this model of your own"                  \
    }

/* An rfv_text_fn for standard output. */
void print_text(void *context, const char *chars);
/* Its name, and the form and tau if it has them. */
void print_model(const rfv_solver_info *info, double tau);
void print_warning(const char *message);
/* Prints the solver's warnings from the index `first` on, and returns how many it has. */
int print_warnings(rfv_solver *solver, int first);

#endif
