#include "base/float_mode.h"

/* This saves only the modes. Swapping a whole fenv_t takes as long as a step on a small grid. */
static _Thread_local femode_t host_mode;
static _Thread_local int host_traps;
static _Thread_local bool in_own_mode;

bool enter_own_float_mode(void)
{
    if (in_own_mode)
        return false;
    fegetmode(&host_mode);
    host_traps = fegetexcept();
    fesetmode(FE_DFL_MODE);
    in_own_mode = true;
    return true;
}

bool enter_host_float_mode(void)
{
    if (!in_own_mode)
        return false;
    if (host_traps) /* or the x87 unit would trap on our own exceptions */
        feclearexcept(host_traps);
    fesetmode(&host_mode);
    in_own_mode = false;
    return true;
}

void leave_own_float_mode(const bool *entered)
{
    if (*entered)
        enter_host_float_mode();
}

void leave_host_float_mode(const bool *entered)
{
    if (*entered)
        enter_own_float_mode();
}
