#include "verify/references/diffusive_problems.h"

#include <math.h>

enum { BISECTIONS = 50 };

/* The rates z solve eps^2 z^2 + z + c = 0, with this c. */
static double complex limit_decay(const telegraph_mode *mode)
{
    return mode->wavenumber * (mode->wavenumber + I * mode->drift);
}

double complex slow_rate(const telegraph_mode *mode)
{
    const double complex c = limit_decay(mode);
    return -2 * c / (1 + csqrt(1 - 4 * mode->eps * mode->eps * c));
}

void evolve_telegraph(const telegraph_mode *mode, double time, double complex amplitudes[2])
{
    const double complex slow = slow_rate(mode), fast = -1 / (mode->eps * mode->eps) - slow;
    /* At first u_t = -c, which differs from the slow rate by eps^2 times its square. */
    const double complex of_fast = mode->eps * mode->eps * slow * slow / (fast - slow);
    const double complex parts[] = {(1 - of_fast) * cexp(slow * time), of_fast * cexp(fast * time)};
    amplitudes[0] = parts[0] + parts[1];
    amplitudes[1] = I / mode->wavenumber * (slow * parts[0] + fast * parts[1]);
}

double barenblatt_density(double x, double time)
{
    const double width = cbrt(1 + time);
    return fmax(0, 1 - x * x / (12 * width * width)) / width;
}

/* In the shock's frame, mu w w_x = (gamma + 1)/gamma (2 - w) (w - 1) for the speed w. This
 * bisects the integral of that. */
double becker_density(double x, double time)
{
    const double gamma = 5. / 3, width = 0.03 * gamma / (gamma + 1);
    double low = 1, high = 2;
    for (int n = 0; n < BISECTIONS; n++) {
        const double w = (low + high) / 2;
        *(2 * time - 1 + width * (log(w - 1) - 2 * log(2 - w)) < x ? &low : &high) = w;
    }
    return 2 / low;
}

/* With z = x/sqrt(t) and the flux F, the profile has dz/dT = -4 T^6/(3 F) and dF/dT = z (1 +
 * 4 T^3)/2. This goes by the midpoint rule from the front until T = 1 or z = `stop`. It returns T,
 * and leaves z where it ended. */
static double climb_front(double *z, double stop)
{
    enum { STEPS = 2000 };
    const double cold = 0.01, step = (1 - cold) / STEPS;
    double flux = 0;
    for (int n = 0; n < STEPS; n++) {
        const double middle = cold + (n + 0.5) * step, capacity = (1 + 4 * pow(middle, 3)) / 2;
        const double fall = step * 4 * pow(middle, 6) / (3 * (flux + step / 2 * *z * capacity));
        if (*z - fall < stop)
            return cold + step * (n + fmax(*z - stop, 0) / fall);
        flux += step * (*z - fall / 2) * capacity;
        *z -= fall;
    }
    return 1;
}

double thick_marshak_temperature(double x, double time)
{
    static _Thread_local double front;
    double low = 0.3, high = 1;
    for (int n = 0; front == 0 && n < BISECTIONS; n++) {
        const double tried = (low + high) / 2;
        double z = tried;
        *(climb_front(&z, 0) < 1 ? &low : &high) = tried;
    }
    front = front > 0 ? front : low;
    return climb_front(&(double){front}, x / sqrt(time));
}
