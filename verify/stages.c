#include "verify/core/stages.h"

const stage stages[] = {
    {"The plain statement", check_agreement, 1,
     "Each model and second-order scheme is written a second time, in code that shares nothing "
     "with the library. Both take four steps from rough data, in both forms, at tau = 0, 1e-10, "
     "0.004 and 0.6, with no parameter at 1 or at its default. Each check is the largest "
     "difference."},
    {"Order of accuracy", check_orders, 20,
     "Each scheme runs each smooth problem on three grids, in the stiff limit and at tau = 1, "
     "and at the defaults also at tau = 0.01. The L1 order between the two finest is checked for "
     "every variable. The references solve the plain statement of the model by Fourier "
     "collocation, and an error within 20 times the reference's own fails its check."},
    {"Limiters", compare_limiters, 5,
     "The limiters minmod, mc and uno can stall on fine grids; that is shown, not checked. At "
     "shocks, mc-smooth must be as good as mc. There the reference is UCS2 with mc on 16 times "
     "as many cells."},
    {"Open sides", check_open_sides, 2,
     "The orders are against waves of Jin-Xin that are known as formulas; where the flow does "
     "not meet a fixed side's state, against a grid twice as fine."},
    {"Imposed sides", compare_imposed_sides, 8,
     "Problems that one condition on each side drives, against exact answers. An error is the mean "
     "over the first variable's cell averages, or the relative error of a volume. The last column "
     "is that of a separate implementation of the method."},
    {"Walls", check_walls, 4,
     "A run between walls must equal its part of the periodic run on the mirrored domain, keep "
     "its mass, and converge to the reference for that domain. In 2D the model is an isothermal "
     "gas with cubic drag, which the harness compiles as a user would."},
    {"A user's model", check_compiled_model, 1,
     "That gas has no closed form for its implicit stages, so its comparison with the plain "
     "statement checks the library's Newton iteration."},
    {"Varying coefficients", check_coefficients, 4,
     "The solutions are manufactured. One law has x, y, t and a field in both fluxes, in its stiff "
     "term and in its explicit source, in 2D. In the other, the solution holds every smooth "
     "function of the formulas, so the forcing tests their derivatives."},
    {"Products", check_products, 14,
     "Two layers of water, and the two phases of Baer and Nunziato, whose relaxation terms do work "
     "along directions that vary. An error is a mean over the cells, against a finer grid where "
     "there is no exact answer. The last column is that of a separate implementation."},
    {"Coefficients that jump", check_jumps, 6,
     "Sound meets another medium, typed with products, and a pulse in an artery meets a stent, "
     "typed with fluxes. On a grid with an odd number of cells the jump lies within a cell."},
    {"States at rest", check_balance_at_rest, 10,
     "Lakes and atmospheres with `reconstruct`. For a state at rest, or with a ripple of 1e-10, "
     "the "
     "error is the largest change of any variable. For a pulse it is relative to its height."},
    {"Dry beds", check_dry_beds, 6,
     "Fronts on dry ground, films under stiff friction, and grains that dry friction holds. A run "
     "that ends has kept every depth at 0 or above."},
    {"The positivity guard", check_guard, 0.1,
     "The same flow runs along x and along y. It must need the guard, no step may be halved, and "
     "the two results must agree."},
    {"Order over tau", check_tau_map, 8,
     "Order (large) and L1 error summed over the variables (small) at the default settings, from "
     "equilibrium data and from data far from it. Jin-Xin is measured against the library's "
     "exact solution, the others against a grid twice as fine. In the ranges of dt/tau where the "
     "manual says that a scheme loses order, the check bounds the error instead."},
    {"Invariants", check_drift, 1,
     "The drift is an invariant's total, less its initial total, less what the scheme's own "
     "fluxes carried through the sides. Each check is the worst over both forms and tau = 0, "
     "1e-10, 0.02 and 1. In Murthy's form the coupled variable alone is not conserved, which "
     "shows that the ledger measures something."},
    {"Diffusive limits", check_diffusive_limits, 3,
     "As tau shrinks, a relaxed variable's distance from equilibrium, over tau, must tend to the "
     "Chapman-Enskog term, until the grid's own error is reached. The two forms of a model must "
     "differ by O(tau)."},
    {"Thick cells", check_thick_cells, 14,
     "hancock in the diffusive scaling. An error is a mean over the cells. At one eps the order "
     "can dip while the cells turn thin, so where a problem says so, the worst error over eps from "
     "1 to 1e-8 is given. The last column is that of a separate implementation."},
    {"Error and steps over eps", check_eps_map, 4,
     "One mode of Goldstein and Taylor's model on 32 cells. The schemes without fluxes for thick "
     "cells must warn before their first step if the error is large, and not if it is small. A "
     "run that would take millions of steps takes only its first, which gives their number."},
    {"Shocks", check_shocks, 0.2,
     "In the stiff limit a discontinuity must sit where the equilibrium system's exact solution "
     "has it. Its position is where the profile crosses the mean of the two sides. An expansion "
     "shock at rest satisfies the jump conditions, but must open into a fan with a sonic point."},
    {"Wave by wave", check_sharpness, 1,
     "The shock tubes are Euler's equations with the heat bath switched off, against their exact "
     "cell averages. An overshoot there is a part of the contact's jump. The stiff problems are "
     "measured against UCS2 with minmod on 16 times as many cells. Ringing is the density's "
     "largest departure from its value behind a slow shock, short of where the shock started."},
    {"Strong jumps", check_strong_jumps, 3,
     "A plane shock of Mach 6 must stay plane, and the gas behind Noh's shock at rest. A slab of "
     "1000 times the density, which slides along the gas around it, must stay as it is."},
    {"The choice of auto", check_auto, 4,
     "With the scheme, limiter and CFL number that auto chooses, each smooth problem must converge "
     "at second order. The reference is the exact solution, or else a grid twice as fine."},
    {"Explaining a model", check_explanations, 3,
     "What `relaxfv check` finds for any model must be the Chapman-Enskog terms that were derived "
     "by hand for the diffusive limits, at a state with nothing special about it. It "
     "does the same for the five models typed as the paper prints them, which must also have the "
     "built-in ones' invariants and results."},
    {"The gallery", check_gallery, 12,
     "Each shipped case with typed equations, on its own grid and with its own scheme. "
     "A profile's error is its L1 distance from the reference, over that of the "
     "reference from its own mean. The order is from a grid half as fine."},
    {"Families of variables", check_families, 5,
     "The shipped kinetic cases. An error is a mean over the cells unless it says otherwise. The "
     "orders are against a grid twice as fine, for BGK, whose implicit stages have a closed form, "
     "and for Shakhov's model, which takes Newton's method."},
    {"Beyond second order", check_high_order, 3,
     "The scheme imex-weno5 is fifth order in space, fourth in its averages of nonlinear terms, "
     "and third in time with its default tableau. It runs the paper's own smooth cases at CFL "
     "0.45."},
    {"Tableaux", compare_tableaux, 3,
     "Order (large) and L1 error summed over all variables (small) of imex-weno5. A pair that is "
     "not stiffly accurate is first order in the relaxed variables. Data off equilibrium cost "
     "every pair order while dt is above tau. Colours are relative to the pair's own order."},
    {"Sharp and positive", check_ringing, 0.3,
     "A run that ends has kept depth, density and pressure positive in every cell at every step. "
     "The overshoot is past the extremes of UCS2 with minmod on eight times as many cells."},
    {"Time to an error", measure_efficiency, 6,
     "These times depend on the machine, and vary from run to run."},
    {"The paper's error tables", compare_error_tables, 12,
     "Three readings stand beside each entry. As printed means minmod at CFL 0.9; a run is "
     "unstable if it fails or its total variation is a tenth above the reference's, on its grid "
     "or the next. Other settings means CFL 0.45 with no limiter for the central schemes, and "
     "minmod for IMEX-RK2 (CFL 0.35 in 2D). The inferred reading keeps the printed settings and "
     "adds two steps that the paper does not state: each staggered step is averaged back to the "
     "original grid, and the mean error at the nodes is divided once more by N. Its true order "
     "is that of the mean error. It is our inference from the printed numbers: we do not have "
     "the authors' code, and other readings may fit as well. Values match within a factor of "
     "1.5. Only a match as printed agrees; any other is fitted."},
    {"The paper's invariant tables", compare_invariant_tables, 40,
     "The printed quantity is the change of an invariant's mean, which includes what flows "
     "through open sides. Change, inflow and drift are all means over the domain, with minmod at "
     "CFL 0.45. Values match within a factor of 1.05. Round-off beside round-off is "
     "uninformative, and a match that needs parameters or a reading of ours is fitted. For table "
     "15 the inferred reading takes the mean over (N + 1)^2 nodes, which counts the periodic "
     "edges twice."},
    {"The paper's ratios on record", check_paper_ratios, 0.1,
     "Each ratio that matches in paper-ratios.csv must still match, and stay within 2% of its "
     "value there."},
    {"The paper's claims", measure_claims, 2,
     "The paper says that CS-EBT2 allows a larger CFL number than UCS2 and takes less time. The "
     "CFL number here is the largest, in steps of 0.01, up to which the Jin-Xin pulse with "
     "minmod stays within half a jump of its range for five crossings. Times are medians of "
     "interleaved runs on one thread."},
    {"The paper's figures", redraw_paper_figures, 3,
     "With minmod, as in the paper, but at CFL 0.45. The black line is the exact solution, or "
     "IMEX-RK2 on 3200 cells."},
    {NULL, NULL, 0, NULL}};
