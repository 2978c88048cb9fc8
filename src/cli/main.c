/* The program: picks a subcommand, and turns its outcome into an exit status. */
#include "base/names.h"
#include "cli/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const command *const commands[] = {&run_command,    &converge_command, &check_command,
                                          &verify_command, &plot_command,     &list_command};

static void print_overview(FILE *to)
{
    fputs("relaxfv solves hyperbolic balance laws with stiff relaxation.\n\nUsage: relaxfv COMMAND "
          "[ARGUMENTS]\n\n",
          to);
    for (int n = 0; n < COUNT_OF(commands); n++)
        fprintf(to, "  %-10s %s\n", commands[n]->name, commands[n]->summary);
    fputs("\nExamples:\n", to);
    for (int n = 0; n < COUNT_OF(commands); n++)
        fprintf(to, "%.*s\n", (int)strcspn(commands[n]->examples, "\n"), commands[n]->examples);
    fputs("\n`relaxfv COMMAND --help` says more, and `relaxfv --version` gives the version.\n"
          "Threads follow OMP_NUM_THREADS.\n"
          "Exit status: 0 done, 1 a check failed, 2 bad input, 3 the run failed.\n",
          to);
}

static void print_help(const command *c)
{
    printf("relaxfv %s: %s\n\nUsage: relaxfv %s %s%s\n", c->name, c->summary, c->name, c->synopsis,
           c->options[0].name ? " [OPTIONS]\n" : "");
    for (const option *o = c->options; o < c->options + MAX_OPTIONS && o->name; o++) {
        char usage[64];
        snprintf(usage, sizeof usage, "%s%s%s %s", o->brief ? o->brief : "", o->brief ? ", " : "",
                 o->name, o->value ? o->value : "");
        printf("  %-24s %s\n", usage, o->help);
    }
    printf("\nExamples:\n%s", c->examples);
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static rfv_status dispatch(char **words, int count, bool *passed, rfv_error *error)
{
    const bool help = asks_for_help(words[0]) || strcmp(words[0], "help") == 0;
    if (help && count == 1) {
        print_overview(stdout);
        return RFV_OK;
    }
    if (strcmp(words[0], "--version") == 0) {
        printf("relaxfv %s\n", rfv_version());
        return RFV_OK;
    }
    const char *names[COUNT_OF(commands)];
    for (int n = 0; n < COUNT_OF(commands); n++)
        names[n] = commands[n]->name;
    int index = 0;
    TRY(choose_name("command", words[help], names, COUNT_OF(commands), &index, error));
    for (int n = 1; n < count; n++)
        if (help || asks_for_help(words[n])) {
            print_help(commands[index]);
            return RFV_OK;
        }
    arguments given;
    TRY(parse_arguments(commands[index], words + 1, count - 1, &given, error));
    return commands[index]->run(&given, passed, error);
}

/* Opens /dev/null for each closed standard stream. Otherwise the next file to be opened would take
 * its number, and receive its text. */
static void open_closed_streams(void)
{
    int opened = 0;
    do
        opened = open("/dev/null", O_RDWR);
    while (opened >= 0 && opened <= STDERR_FILENO);
    if (opened >= 0)
        close(opened);
}

int main(int argc, char **argv)
{
    open_closed_streams();
    if (argc < 2) {
        print_overview(stderr);
        return EXIT_BAD_INPUT;
    }
    signal(SIGXFSZ, SIG_IGN); /* a file-size limit is then a write error like any other */
    rfv_error error = {0};
    bool passed = true;
    rfv_status status = dispatch(argv + 1, argc - 1, &passed, &error);
    if (status == RFV_OK && (fflush(stdout) != 0 || ferror(stdout)))
        status =
            FAIL(&error, RFV_IO_FAILED, "cannot write to standard output: %s", strerror(errno));
    if (status == RFV_OK)
        return passed ? EXIT_DONE : EXIT_CHECK_FAILED;
    fprintf(stderr, "relaxfv: %s%s\n", status == RFV_CANCELLED ? "" : "error: ", error.message);
    return status == RFV_BAD_INPUT || status == RFV_UNAVAILABLE ? EXIT_BAD_INPUT : EXIT_RUN_FAILED;
}
