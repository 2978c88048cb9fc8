/* What the library offers. */
#include "base/thread_team.h"
#include "solver/built_in_kernels.h"
#include "solver/problem.h"
#include "solver/tableaux.h"

const char *rfv_version(void)
{
    return RFV_VERSION;
}

int rfv_usable_threads(void)
{
    return usable_threads();
}

const rfv_model *rfv_model_at(int index)
{
    const kernel_set *kernels = built_in_kernels(index, ISA_BASELINE);
    return kernels ? kernels->model : NULL;
}

const rfv_scheme_info *rfv_scheme_at(int index)
{
    const scheme_methods *found =
        index >= 0 && index < MAX_SCHEMES ? built_in_schemes()[index] : NULL;
    return found ? &found->info : NULL;
}

const char *rfv_limiter_at(int index)
{
    return index >= 0 && index < LIMITER_COUNT ? limiter_names[index] : NULL;
}

const rfv_tableau *rfv_tableau_at(int index)
{
    for (int n = 0; built_in_tableaux[n].name; n++)
        if (n == index)
            return &built_in_tableaux[n];
    return NULL;
}
