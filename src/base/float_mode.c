#include "base/float_mode.h"

static _Thread_local fenv_t host_mode;
static _Thread_local bool in_own_mode;

bool enter_own_float_mode(void)
{
    if (in_own_mode)
        return false;
    fegetenv(&host_mode);
    fesetenv(FE_DFL_ENV);
    in_own_mode = true;
    return true;
}

bool enter_host_float_mode(void)
{
    if (!in_own_mode)
        return false;
    fesetenv(&host_mode);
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
