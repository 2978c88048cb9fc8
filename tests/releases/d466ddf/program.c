/* Calls the function that this release adds, through its own headers.
 * Usage: program CASE MODEL RESULT */
#include <relaxfv/relaxfv.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    rfv_error error;
    rfv_case *c = NULL;
    rfv_solver *solver = NULL;
    rfv_output *output = NULL;
    if (argc != 4)
        return 2;
    const bool has_resumed = rfv_case_read(argv[1], &c, &error) == RFV_OK &&
                             rfv_case_use_model_file(c, argv[2], NULL, NULL, &error) == RFV_OK &&
                             rfv_case_set(c, "time.end=0.4", &error) == RFV_OK &&
                             rfv_solver_create(c, &solver, &error) == RFV_OK &&
                             rfv_output_resume(argv[3], solver, &output, &error) == RFV_OK &&
                             rfv_output_close(output, &error) == RFV_OK;
    if (has_resumed)
        printf("resumed at %g, within the usable threads: %d\n", rfv_solver_describe(solver)->time,
               rfv_solver_describe(solver)->threads <= rfv_usable_threads());
    else
        printf("failed: %s\n", error.message);
    rfv_solver_destroy(solver);
    rfv_case_destroy(c);
    return !has_resumed;
}
