#include "verify/references/rest_problems.h"

#include <complex.h>
#include <math.h>

enum { ITERATIONS = 100, MODES = 48 };

static const double gravity = 9.81;

/* The fan from a depth at rest into a dry bed, at x/t. */
static double fan_depth(double depth, double weight, double speed)
{
    const double still = sqrt(weight * depth);
    return pow(fmin(fmax((2 * still - speed) / 3, 0), still), 2) / weight;
}

double ritter_depth(double x, double time)
{
    return fan_depth(1, gravity, x / time);
}

double sliding_depth(double x, double time)
{
    const double slope = M_PI / 6,
                 acceleration = gravity * (sin(slope) - tan(M_PI / 9) * cos(slope));
    return fan_depth(20, gravity * cos(slope), x / time - acceleration * time / 2);
}

/* q = conveyance h^(5/3) */
static double conveyance(void)
{
    return sqrt(0.1) / 0.03;
}

double film_discharge(double depth)
{
    return conveyance() * pow(depth, 5. / 3);
}

double film_depth(double x, double time)
{
    double depth = 1e-3;
    for (int n = 0; n < ITERATIONS; n++) {
        const double start = x - 5. / 3 * conveyance() * pow(depth, 2. / 3) * time;
        depth = 1e-3 * (1 + 0.3 * sin(2 * M_PI * start / 100));
    }
    return depth;
}

double runoff_depth(double x, double time)
{
    const double rain = 1e-5;
    return fmin(rain * time, pow(rain * x / conveyance(), 0.6));
}

double reflection_of(const two_media *media)
{
    return (media->impedance - 1) / (media->impedance + 1);
}

static double pulse(const two_media *media, double x)
{
    return exp(-100 * pow(x - media->start, 2));
}

double echo_pressure(const two_media *media, double x, double time)
{
    const double reflected = reflection_of(media);
    return x < 0 ? pulse(media, x - time) + reflected * pulse(media, -x - time)
                 : (1 + reflected) * pulse(media, x / media->speed - time);
}

/* The displacement obeys d_tt = gamma (d_xx - d_x) - exp(x) p'_x, for the initial pulse p'. Its
 * modes are exp(x/2) sin(k x). */
double atmosphere_momentum(double x, double time)
{
    double velocity = 0;
    for (int n = 1; n <= MODES; n++) {
        const double k = n * M_PI, frequency = sqrt(1.4 * (k * k + 0.25));
        const double complex z = 0.5 + I * k;
        const double force = 2e-6 * sqrt(M_PI / 100) * cimag(z * cexp(z / 2 + z * z / 400));
        velocity += force * sin(frequency * time) / frequency * exp(x / 2) * sin(k * x);
    }
    return exp(-x) * velocity;
}

/* The water expands, and the air is shocked. */
double water_air_speed(void)
{
    const double water = 4.4, stiffness = 6e8, air = 1.4;
    const double sound = sqrt(water * (1e9 + stiffness) / 1000);
    double low = 1e5, high = 1e9, speed = 0;
    for (int n = 0; n < ITERATIONS; n++) {
        const double p = (low + high) / 2, drop = (p + stiffness) / (1e9 + stiffness);
        speed = 2 * sound / (water - 1) * (1 - pow(drop, (water - 1) / (2 * water)));
        *(speed > (p - 1e5) * sqrt(2 / (50 * ((air + 1) * p + (air - 1) * 1e5))) ? &low : &high) =
            p;
    }
    return speed;
}
