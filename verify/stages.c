#include "verify/stages.h"

const stage stages[] = {
    {"Order of accuracy", check_orders, 8,
     "Each scheme runs each smooth problem on three grids, in the stiff limit and at tau = 1. The "
     "L1 order between the two finest is checked for every variable. No reference uses the "
     "library's schemes, and an error within 20 times the reference's own fails its check."},
    {"Order over tau", check_tau_map, 6,
     "Order (large) and L1 error summed over the variables (small), without a limiter, from "
     "equilibrium data and from data far from it. Where a scheme is known to lose order, the check "
     "bounds the loss instead: in the initial layer of data off equilibrium, and for CS-EBT2 where "
     "dt is near tau."},
    {"Invariants", check_drift, 1,
     "The drift is an invariant's total, less its initial total, less what the scheme's own fluxes "
     "carried through the sides. Each check is the worst over both forms and tau = 0, 1e-10, 0.02 "
     "and 1. In Murthy's form the coupled variable alone is not conserved, which shows that the "
     "ledger measures something."},
    {"Diffusive limits", check_diffusive_limits, 3,
     "As tau shrinks, a relaxed variable's distance from equilibrium, over tau, must tend to the "
     "Chapman-Enskog term, until the grid's own error is reached. The two forms of a model must "
     "differ by O(tau)."},
    {"Shocks", check_shocks, 0.2,
     "In the stiff limit a discontinuity must sit where the equilibrium system's exact solution "
     "has it. Its position is where the profile crosses the mean of the two sides."},
    {"Beyond second order", check_high_order, 3,
     "The scheme imex-weno5 is fifth order in space, fourth in its averages of nonlinear terms, "
     "and third in time with its default tableau. It runs the paper's own smooth cases at CFL "
     "0.45."},
    {"Tableaux", compare_tableaux, 3,
     "Order (large) and L1 error summed over all variables (small) of imex-weno5. A pair that is "
     "not stiffly accurate is first order in the relaxed variables. Data off equilibrium cost "
     "every pair order while dt is above tau. Colours are relative to third order."},
    {"Sharp and positive", check_ringing, 0.3,
     "A run that ends has kept depth, density and pressure positive in every cell at every step. "
     "The overshoot is past the extremes of the reference."},
    {"Time to an error", measure_efficiency, 6,
     "These times depend on the machine, and vary from run to run."},
    {"The paper's error tables", compare_error_tables, 6,
     "As printed means minmod at CFL 0.9; a run is unstable if it fails or its total variation is "
     "a tenth above the reference's. As fitted means CFL 0.45 with no limiter for the central "
     "schemes, and minmod for IMEX-RK2 (CFL 0.35 in 2D). The ratio is ours as fitted over the "
     "paper's, and values agree within a factor of 1.5."},
    {"The paper's invariant tables", compare_invariant_tables, 20,
     "The printed quantity is the change of an invariant's mean, which includes what flows through "
     "open sides. Change, inflow and drift are all means over the domain, with minmod at CFL 0.45. "
     "Values agree within a factor of 1.05, or when both are round-off."},
    {"The paper's claims", measure_claims, 2,
     "The paper says that CS-EBT2 allows a larger CFL number than UCS2 and takes less time. The "
     "CFL number here is the largest, in steps of 0.01, up to which the Jin-Xin pulse with minmod "
     "stays within half a jump of its range for five crossings. Times are medians of interleaved "
     "runs on one thread."},
    {"The paper's figures", redraw_paper_figures, 3,
     "With minmod, as in the paper, but at CFL 0.45. The black line is the exact solution, or "
     "IMEX-RK2 on 3200 cells."},
    {NULL, NULL, 0, NULL}};
