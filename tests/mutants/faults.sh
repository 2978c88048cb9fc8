# The faults that run.sh plants. Each names the check that must catch it.

# ---- Models

within 'The plain statement' euler_heat
fault constant-gamma 'plain statement: models: euler-heat' src/models/euler_heat.c \
    '(p[GAMMA] - 1) * internal' '(1.4 - 1) * internal'
wrong_cv=('(0.5 / p[CV]);' '(0.5 * p[CV]);'
    'velocity(u) * (1 / p[CV])' 'velocity(u) * p[CV]'
    '-1 / p[CV]' '-p[CV]'
    '(0.5 / p[CV]) *' '(0.5 * p[CV]) *'
    'internal_energy(u) * (1 / p[CV])' 'internal_energy(u) * p[CV]')
fault inverted-cv 'plain statement: models: euler-heat' src/models/euler_heat.c "${wrong_cv[@]}"
fault wrong-heat-source 'plain statement: models: euler-heat' src/models/euler_heat.c \
    "${wrong_cv[@]}" 'u[RHO] * p[T0] -' 'u[RHO] -' '= p[T0] -' '= 1 -'
within 'The plain statement' broadwell
fault wrong-jacobian 'plain statement: schemes: broadwell, cs-ebt2' src/models/broadwell.c \
    'u[RHO] - u[Z];' 'u[RHO];'
within 'The plain statement' shallow_water
fault slow-wave-speed 'plain statement: models: shallow-water' src/models/shallow_water.c \
    '/ u[H]) + sqrt(u[H])' '/ u[H]) + u[H]'

# ---- Limiters

within 'The plain statement' jin_xin
fault first-order-slope 'plain statement: schemes: jin-xin, imex-rk2, none' src/kernels/limiter.h \
    'return (f + b) / 2;' 'return 0;'
fault halved-minmod 'plain statement: schemes: jin-xin, cs-ebt2, minmod' src/kernels/limiter.h \
    'return minmod(f, b);' 'return minmod(f, b) / 2;'
fault first-order-uno 'plain statement: schemes: jin-xin, cs-ebt2, uno' src/kernels/limiter.h \
    'return minmod(f - minmod(f - b, ahead) / 2, b + minmod(f - b, behind) / 2);' \
    'return 0 * (ahead + behind);'
fault lax-mc-smooth 'plain statement: schemes: jin-xin, ucs2, mc-smooth' src/kernels/limiter.h \
    '2 * bend - 4 *' '2 * bend - 3 *'
within 'Order of accuracy'
fault stalling-default 'order at the defaults: shallow-water-smooth' src/case/section_scheme.c \
    ': LIMITER_MC_SMOOTH' ': LIMITER_MC'

# ---- Sources and tableaux

within 'The plain statement' jin_xin
fault wrong-radau-weight 'plain statement: schemes: jin-xin, ucs2' src/kernels/staggered/ucs2.h \
    'inner_weight = 0.75, radau_end_weight = 0.25' 'inner_weight = 0.5, radau_end_weight = 0.5'
within 'The plain statement'
fault dropped-coupling 'plain statement: schemes: broadwell, cs-ebt2' src/law/law.c \
    'if (law->form == FORM_MURTHY)' 'if (false)'
within "A user's model"
fault unfinished-newton 'plain statement: schemes: gas-2d' src/kernels/source/newton.h \
    'strict_tolerance = 6e-17' 'strict_tolerance = 1e-3'
within 'Tableaux'
fault second-order-tableau 'order over tau, third-order tableaux: ars443' src/solver/tableaux.c \
    '11. / 18, 1. / 18' '10. / 18, 2. / 18'

# ---- Sides

within 'The plain statement' jin_xin
fault leaking-periodic-side 'plain statement: schemes: jin-xin, imex-rk2' src/kernels/interface.h \
    'index < 0 ? index + count : index' 'index < 0 ? 0 : index'
within 'Open sides'
fault uniform-fixed-side 'sides of second order: fixed, tau = 0.3, 2D' src/solver/ghosts.c \
    'along = along < 0 ? 0 : along < faces ? along : faces - 1;' 'along = 0;'
fault constant-fixed-ghost 'sides of second order: fixed' src/solver/ghosts.c \
    '(layer - 1 + gap) * minmod' '0 * minmod'
within 'Open sides' euler_heat
fault trapped-jump 'sides of first order: fixed, to a state' src/kernels/upwind/side_layers.h \
    'LAYER_CELLS = 6' 'LAYER_CELLS = 0'
within 'Open sides'
fault skipped-flood 'a flood on a side' src/solver/stepper.c \
    'if (s->sides.uses_time)' 'if (false)'
within 'Walls'
fault wall-without-reflection 'mass through a wall' src/solver/ghosts.c \
    'p->law.functions.reflect(line->axis, u);' ';'
fault wall-without-tangential-shares 'a wall is a mirror: gas-2d' src/kernels/staggered/sides.h \
    '-image[axis][k] : image[axis][k]' '-image[axis][k] : 0'
fault unsealed-wall-in-y 'mass through a wall: gas-2d, hancock' src/kernels/upwind/hancock.h \
    '(j == wall) * count' '0'
within 'Open sides'
fault flat-outflow 'outflow: order of the largest error' src/solver/ghosts.c \
    'bool goes_on = find' 'bool goes_on = false && find'
fault imposed-edge-of-first-order 'sides of second order: imposed' src/solver/imposed_flux.c \
    'is_centred ? q[0] : (q[0] + q[-c.inward]) / 2' 'q[0]'
within 'Imposed sides' jin_xin
fault modes-without-the-source 'imposed sides: error: stiff wave, with a layer' \
    src/kernels/upwind/side_jacobians.h 'column[k]) + response[k]) *' 'column[k])) *'

# ---- Waves

within 'The plain statement' jin_xin
fault late-half-step 'plain statement: schemes: jin-xin, hancock' src/kernels/upwind/hancock_cells.h \
    'pose_prediction(row, i, 0.5,' 'pose_prediction(row, i, 0.6,'
within 'Wave by wave' euler_heat
fault smeared-contact 'wave by wave: largest change' src/kernels/upwind/wave_fluxes.h \
    'greater(fabs(basis.speeds[p]), spread[p]);' 'greater(fabs(basis.speeds[p]), spread[p]) + 1e-3;'

fault blunt-sharp 'wave by wave: L1 error' src/kernels/limiter.h \
    'greater(3 * third_difference(d), sum)' 'greater(2 * third_difference(d), sum)'
within 'Strong jumps'
fault striped-shock 'strong jumps: spread of the density' src/kernels/upwind/shock_sensor.h \
    'greater(compression - weakest_shock * s, floors[1 - axis])' 'floors[1 - axis]'
fault sloping-slip 'strong jumps: mean change' src/kernels/upwind/shock_sensor.h \
    'curved_slip = 0.1' 'curved_slip = 1e9'
within 'The choice of auto'
fault one-order-of-axes 'auto: least order: a vortex' src/solver/stepper.c \
    's->steps % 2 ? Y_ALONE : X_ALONE' 'X_ALONE' 's->steps % 2 ? X_ALONE : Y_ALONE' 'Y_ALONE'

within 'Shocks'
fault standing-expansion 'error at a sonic point: hancock' src/kernels/upwind/wave_fluxes.h \
    'greater(fabs(basis.speeds[p]), spread[p]);' 'fabs(basis.speeds[p]);'

# ---- Coefficients that vary. The harness compiles these laws, so no built-in kernel is needed.

within 'Varying coefficients'
varying='varying coefficients: order'
fault source-frozen-in-time "$varying: cs-ebt2" src/kernels/staggered/cs_ebt2.h \
    'shift_coordinate(TIME_AXIS, dt, u);' ';'
fault fields-not-staggered-in-y "$varying: cs-ebt2" src/solver/fixed_columns.c \
    'stage->staggered && p->grid.dimensions == 2 ?' 'false ?'
fault face-at-the-centre-in-y "$varying: imex-rk2" src/kernels/upwind/faces.h \
    'shift_coordinate(axis, -law' 'shift_coordinate(axis, axis ? 0 : -law'
fault prediction-frozen-in-time "$varying: hancock" src/kernels/upwind/hancock_cells.h \
    'shift_coordinate(TIME_AXIS, share * row->dt,' 'shift_coordinate(TIME_AXIS, 0,'
fault edges-in-one-place "$varying: hancock" src/kernels/upwind/wave_slopes.h \
    'law->spacing[axis] / 2, upper' '-law->spacing[axis] / 2, upper'
fault gauss-points-at-the-centre "$varying: imex-weno5" src/kernels/upwind/cell_quadrature.h \
    'shift_coordinate(axis, row->shift[axis], u);' ';'
fault face-points-at-the-centre "$varying: imex-weno5" src/kernels/upwind/weno_transport.h \
    'shift_coordinate(along, offset * law->spacing[along], below);' ''
fault unbooked-source 'varying coefficients: drift' src/kernels/cell.h \
    'return lanes[0];' 'return lanes[1];'

# ---- Typed equations and their formulas

fault fields-missing-in-forcing "$varying" src/equations/forcing.c \
    's->fields), exact, s->flux' '(axis ? 0 : s->fields)), exact, s->flux'
fault wrong-slope-of-log10 'derivatives of formulas' src/formula/algebra.c 'M_LOG10E' 'M_LN10'
fault wrong-quotient-rule 'derivatives of formulas' src/formula/algebra.c \
    'difference_of(t, da, product_of(t, n, db))' 'sum_of(t, da, product_of(t, n, db))'
within 'Explaining a model'
fault wrong-typed-curvature 'typed: distance from the built-in model' src/equations/model_writer.c \
    'return twice[0] / 2;' 'return twice[0];'
fault no-cross-diffusion "the analysis's cross diffusion" src/analysis/chapman_enskog.c \
    'a[outer], a[inner],' 'a[outer], a[outer],'

# ---- WENO and the ledger

within 'Beyond second order' jin_xin
fault wrong-weno-stencil 'imex-weno5: ' src/kernels/upwind/weno.h \
    'z_centre * (b + 2 * c)' 'z_centre * (2 * b + c)'
within 'Invariants' jin_xin_2d
fault inflow-from-the-wrong-row 'drift: jin-xin-2d' src/kernels/upwind/faces.h \
    '-along_y, faces->above' '-along_y, faces->below'

# ---- The guard, and exact solutions

within 'The positivity guard'
fault no-guard-in-y 'the guard' src/kernels/upwind/guard.h \
    'guard_faces(job, record, axis);' 'guard_faces(job, record, 0);'
fault no-staggered-guard 'the guard: steps that it could not save: cs-ebt2' src/kernels/staggered/guard.h \
    'if (has_safe_corners(plan, u, &own, &plain))' 'if (true)'
within 'Order of accuracy'
fault exact-solution-too-late "the library's exact solutions" src/run/run.c \
    'time - solver->given_time, state' 'time * 1.000001 - solver->given_time, state'

# ---- Products, jumps, balance and dry beds

within 'Products'
fault whole-product-on-one-side 'products: error: two layers' src/kernels/upwind/face_states.h \
    'face->paths[1][k] -= between[k] / 2;' 'face->paths[1][k] -= between[k];'
fault mending-from-the-old-state 'products: error: a moving interface' src/kernels/upwind/first_order.h \
    'mend_faces(plan, axis, row->cells, places,' 'mend_faces(plan, axis, places, places,'
fault directions-of-the-old-state 'products: error: t' src/kernels/upwind/hancock_cells.h \
    'aim_source(&row->law, half);' 'aim_source(&row->law, equation->base);'
within 'Coefficients that jump'
fault no-split-at-jumps 'jumps: error' src/kernels/upwind/first_order.h \
    '    split_at_jumps(plan, axis, row, places);' ''
fault mixed-cells-stay-mixed 'jumps: error' src/run/rest_in_cells.c \
    'if (marks[cell] && is_mixed' 'if (!marks[cell] && is_mixed'
within 'States at rest'
fault averages-of-the-variables 'at rest: error: an emerged lake' src/run/initial_state.c \
    'TRY(average_primitives(&s->initial, g, 0, state, state, error));' ''
fault banks-do-not-reflect 'at rest: error: a ripple' src/kernels/upwind/face_states.h \
    'way * blocked *' '0 * blocked *'
fault slopes-over-ledges 'at rest: error: a ripple' src/kernels/upwind/primitive_slopes.h \
    'steepest_bed = 0.3' 'steepest_bed = 3'
fault ghosts-off-the-level 'at rest: error: a lake with outflow' src/solver/ghosts.c \
    'return kind == BOUNDARY_OUTFLOW || law->functions.defect' 'return law->functions.defect'
within 'Dry beds'
fault force-of-the-old-depth 'dry beds: error: a film' src/kernels/upwind/hancock_cells.h \
    'old, equation->base, share, equation->base);' 'old, old, share, equation->base);'
fault force-of-the-half-step 'dry beds: error: the balance' src/kernels/upwind/hancock_cells.h \
    'weigh_force(row, i, half, equation->base);' ''
fault piles-creep 'dry beds: error: a pile' src/kernels/upwind/wave_fluxes.h \
    'hold_if_stuck(law, axis, below, above, f);' ''

# ---- The diffusive scaling

within 'Thick cells'
mode="thick cells: error: a mode's"
fault weak-compact-difference "$mode u, worst" src/kernels/upwind/thick_states.h \
    'old - axis_stride(axis), old, 1, rate' 'old - axis_stride(axis), old, 0.99, rate'
fault radau-in-thick-cells "$mode" src/kernels/upwind/thickness.h \
    '(weight + (1 - weight) / 4) * dt' '(0 * weight + 0.25) * dt'
fault clamped-bend "$mode v" src/kernels/upwind/thick_fluxes.h 'fabs(own[1][k])) / 3' 'fabs(own[1][k])) * 0'
fault first-order-diffusion "$mode u" src/solver/implicit_diffusion.c \
    's->second[n] += (1 - diagonal) / diagonal *' 's->second[n] += 2 / diagonal *'
fault frozen-side-values 'thick cells: error: u on both sides' src/solver/implicit_diffusion.c \
    'add_side_gains(s, 0.5, s->second);' 'add_side_gains(s, 0, s->second);'
fault unbooked-diffusion 'thick cells: drift: u on both sides' src/solver/implicit_diffusion.c \
    '2 * diagonal * (1 - diagonal),' 'diagonal * (1 - diagonal),'
fault inviscid-drift "thick cells: error: Burgers' wave" src/kernels/upwind/thick_viscosity.h \
    '-= jump[k] / 2;' '-= jump[k] * 0;'
fault even-forces 'thick cells: error: five layers' src/kernels/upwind/thick_fluxes.h \
    'added[k] = share * forces[0][k] + (1 - share) * forces[1][k]' 'added[k] = (forces[0][k] + forces[1][k]) / 2'
fault one-scale-only 'thick cells: error: two species' src/run/diffusion_watch.c '? 0 : scales - 1' '? 0 : 0'
within 'Error and steps over eps'
fault late-warning 'over eps: largest error without a warning' src/run/diffusion_watch.c \
    'tolerated_error = 0.02' 'tolerated_error = 0.2'
fault false-warning 'over eps: least error with a warning' src/analysis/swamping.c \
    'return own->factor *' 'return 20 * own->factor *'

# ---- Families

within 'Families of variables'
fault late-members 'families: order' src/kernels/family/hancock_members.h \
    'old[MAX_REACH][at] + change / 2;' 'old[MAX_REACH][at] + change * 0.45;'
fault members-without-early-stage 'families: order' src/kernels/family/hancock_members.h \
    'old[MAX_REACH][at] + early_node * change;' 'old[MAX_REACH][at];'
fault unbooked-members 'families: drift: Sod' src/kernels/family/transport.h \
    'outside[plane] = fluxes[member_line(plane)];' 'outside[plane] = 0.99 * fluxes[member_line(plane)];'
fault absorbing-mirror 'families: error: Su and Olson' src/kernels/family/transport.h \
    '= members->signs[axis][plane] * edge' '= 0.98 * members->signs[axis][plane] * edge'
fault leaking-wall 'families: mass through a wall' src/case/family_sides.c \
    'product_of(t, quotient_of(t, rest, entering), out[plane])' 'out[plane]'
fault lost-group "families: error: a half space" src/equations/lowering.c \
    'make_node(t, OP_EQUAL, bound, value, ZERO)' 'make_node(t, OP_EQUAL, bound, ONE, ZERO)'
