# The paper's cases and figures. A --configfile is laid over this file, key by key.
# config/README.md describes the keys.
version: 1
seed: 1

sweeps:
  low: [1.0e-5, 1]
  high: [1, 1.0e+5]
  points_per_decade: 4

# Unless a case says otherwise: n = 1000, second differences, g = 0, white noise of deviation 1e-3.
cases:
  shaw_exact: {problem: {name: shaw}, n: 64, noise: {model: none}, prior: exact}
  shaw_exact_lu: {problem: {name: shaw}, n: 64, noise: {model: none}, prior: exact, solver: lu}
  shaw49: {problem: {name: shaw}, noise: {model: white}}
  shaw49_filtered: {problem: {name: shaw}, noise: {model: filtered}}
  shaw49_filtered_in_b: {problem: {name: shaw}, noise: {model: filtered, in_matrix: false}}
  shaw49_smoothing: {problem: {name: shaw}, noise: {model: smoothing}}
  shaw50: {problem: {name: shaw, parameters: 50}, noise: {model: white}}
  shaw50_noisier: {problem: {name: shaw, parameters: 50}, noise: {model: white, eta: 1.0e-2}}
  heat_exact: {problem: {name: heat}, n: 50, noise: {model: none}, prior: exact}
  heat_exact_lu: {problem: {name: heat}, n: 50, noise: {model: none}, prior: exact, solver: lu}
  heat: {problem: {name: heat}, noise: {model: white}}
  phillips: {problem: {name: phillips}, order: 1, noise: {model: white}}
  phillips_filtered: {problem: {name: phillips}, order: 1, noise: {model: filtered}}
  phillips_filtered_in_b:
    problem: {name: phillips}
    order: 1
    noise: {model: filtered, in_matrix: false}
  phillips_smoothing: {problem: {name: phillips}, order: 1, noise: {model: smoothing}}
  gravity: {problem: {name: gravity}, noise: {model: white}}
  gravity_noisier: {problem: {name: gravity}, noise: {model: white, eta: 1.0e-2}}
  gravity_deep: {problem: {name: gravity, depth: 1}, noise: {model: white}}
  gravity_deep_noisier: {problem: {name: gravity, depth: 1}, noise: {model: white, eta: 1.0e-2}}

  # The follow-up's.
  followup_shaw: {label: shaw, problem: {name: shaw}, n: 200}
  followup_heat: {label: heat, problem: {name: heat}, n: 200}
  followup_phillips: {label: phillips, problem: {name: phillips}, n: 200, order: 1}
  followup_gravity: {label: gravity, problem: {name: gravity}, n: 200}
  followup_steps: {label: steps, problem: {name: blur}, n: 200, order: 1}
  followup_spikes: {label: spikes, problem: {name: blur, truth: spikes}, n: 200, order: 0}
  followup_shaw_known: {label: "shaw, g = Lu*", problem: {name: shaw}, n: 200, prior: exact}
  followup_steps_known: {label: "steps, g = Lu*", problem: {name: blur}, n: 200, order: 1, prior: exact}
  followup_shaw_quiet: {label: shaw, problem: {name: shaw}, n: 200, noise: &quiet {model: white, eta: 1.0e-7}}
  followup_gravity_quiet: {label: gravity, problem: {name: gravity}, n: 200, noise: *quiet}
  followup_rough: {problem: &rough {name: graded, smoothness: 0.5}, n: 300, order: 0}
  followup_smooth: {problem: &smooth {name: graded, smoothness: 1.5}, n: 300, order: 0}
  followup_smoothest: {problem: &smoothest {name: graded, smoothness: 3}, n: 300, order: 0}
  followup_rough_pink: {problem: *rough, n: 300, order: 0, noise: {model: pink}}
  followup_smooth_pink: {problem: *smooth, n: 300, order: 0, noise: {model: pink}}
  followup_smoothest_pink: {problem: *smoothest, n: 300, order: 0, noise: {model: pink}}
  followup_deblurring: {label: deblurring, problem: {name: deblurring}, n: 64, order: 1, noise: {model: relative}}
  followup_tomography: {label: tomography, problem: {name: tomography, angles: 45}, n: 64, order: 1, noise: {model: relative}}

  # The audit's. The paper's problems come first, on several meshes.
  audit_shaw49_100: {label: "shaw (49), n = 100", problem: &shaw49 {name: shaw}, n: 100}
  audit_shaw49_1000: {label: "shaw (49), n = 1000", problem: *shaw49}
  audit_shaw49_10000: {label: "shaw (49), n = 10000", problem: *shaw49, n: 10000}
  audit_shaw50_100: {label: "shaw (50), n = 100", problem: &shaw50 {name: shaw, parameters: 50}, n: 100}
  audit_shaw50_1000: {label: "shaw (50), n = 1000", problem: *shaw50}
  audit_shaw50_10000: {label: "shaw (50), n = 10000", problem: *shaw50, n: 10000}
  audit_shaw50_30000: {problem: *shaw50, n: 30000}
  audit_shaw50_noisier_1000: {problem: *shaw50, noise: &noisier {model: white, eta: 1.0e-2}}
  audit_shaw50_noisier_30000: {problem: *shaw50, n: 30000, noise: *noisier}
  audit_heat_100: {label: "heat, n = 100", problem: &heat {name: heat}, n: 100}
  audit_heat_300: {label: "heat, n = 300", problem: *heat, n: 300}
  audit_heat_500: {problem: *heat, n: 500}
  audit_heat_1000: {label: "heat, n = 1000", problem: *heat}
  audit_heat_10000: {problem: *heat, n: 10000}
  audit_phillips_100: {label: "phillips, n = 100", problem: &phillips {name: phillips}, n: 100, order: 1}
  audit_phillips_300: {label: "phillips, n = 300", problem: *phillips, n: 300, order: 1}
  audit_phillips_1000: {label: "phillips, n = 1000", problem: *phillips, order: 1}
  audit_gravity_100: {label: "gravity, n = 100", problem: &gravity {name: gravity}, n: 100}
  audit_gravity_1000: {label: "gravity, n = 1000", problem: *gravity}
  audit_gravity_10000: {label: "gravity, n = 10000", problem: *gravity, n: 10000}
  audit_gravity_noisier_1000: {problem: *gravity, noise: *noisier}
  audit_gravity_deep_100: {label: "gravity at depth 1, n = 100", problem: &deep {name: gravity, depth: 1}, n: 100}
  audit_gravity_deep_1000: {label: "gravity at depth 1, n = 1000", problem: *deep}
  audit_gravity_deep_10000: {label: "gravity at depth 1, n = 10000", problem: *deep, n: 10000}
  audit_gravity_deep_15000: {problem: *deep, n: 15000}
  audit_gravity_deep_noisier_1000: {problem: *deep, noise: *noisier}
  audit_gravity_deep_noisier_15000: {problem: *deep, n: 15000, noise: *noisier}
  # The noise is relative, as these problems' units differ widely, and b is Au*, as the error of
  # discretization can exceed the noise. The paper's problems keep its L. Of the others only baart
  # is smooth and curved throughout, and the rest take first differences.
  audit_shaw: &second {label: shaw (49), problem: *shaw49, b: from_A, noise: {model: relative, level: 1.0e-3}}
  audit_heat: {<<: *second, label: heat, problem: *heat}
  audit_phillips: &first {<<: *second, label: phillips, problem: *phillips, order: 1}
  audit_gravity: {<<: *second, label: gravity, problem: *gravity}
  audit_baart: {<<: *second, label: baart, problem: {name: baart}}
  audit_foxgood: {<<: *first, label: foxgood, problem: {name: foxgood}}
  audit_deriv2_1: {<<: *first, label: "deriv2, example 1", problem: {name: deriv2, example: 1}}
  audit_deriv2_2: {<<: *first, label: "deriv2, example 2", problem: {name: deriv2, example: 2}}
  audit_deriv2_3: {<<: *first, label: "deriv2, example 3", problem: {name: deriv2, example: 3}}
  audit_spikes: {<<: *first, label: spikes, problem: {name: spikes}}
  audit_wing: {<<: *first, label: wing, problem: {name: wing}}
  audit_laplace_1: {<<: *first, label: "Laplace inversion, example 1", problem: {name: i_laplace, example: 1}}
  audit_laplace_2: {<<: *first, label: "Laplace inversion, example 2", problem: {name: i_laplace, example: 2}}
  audit_laplace_3: {<<: *first, label: "Laplace inversion, example 3", problem: {name: i_laplace, example: 3}}
  audit_laplace_4: {<<: *first, label: "Laplace inversion, example 4", problem: {name: i_laplace, example: 4}}
  audit_deblurring: {problem: {name: deblurring}, n: 80, order: 1, noise: {model: relative}}
  audit_tomography: {problem: {name: tomography}, n: 80, order: 1, noise: {model: relative}}

figures:
  fig01:
    section: main
    kind: filters
    gammas: [1.0e-6, 1.0e-3, 1, 1.0e+3, 1.0e+6, 1.0e+12]
  fig02: {section: main, kind: exact_errors, case: shaw_exact}
  fig03: {section: main, kind: data_errors, case: shaw49}
  fig04: {section: main, kind: solution_errors, case: shaw49}
  fig05:
    section: main
    kind: data_curves
    case: shaw49
    gammas: [1.0e-5, 1, 1.0e+5, 1.0e+10]
  fig06:
    section: main
    kind: solution_curves
    case: shaw49
    gammas: [1.0e-5, 1, 1.0e+5, 1.0e+10]
  fig07: {section: main, kind: lcurves, case: shaw49}
  fig08:
    section: main
    kind: solution_curves
    case: shaw50
    gammas: [1, 1.0e+3, 1.0e+6, 1.0e+12]
  fig09:
    section: main
    kind: solution_curves
    case: shaw50
    gammas: [1.0e+12]
    sizes: [10000, 20000, 25000, 30000]
  fig10:
    section: main
    kind: solution_curves
    case: shaw50_noisier
    gammas: [1, 1.0e+3, 1.0e+6, 1.0e+12]
  fig11:
    section: main
    kind: solution_curves
    case: shaw50_noisier
    gammas: [1.0e+12]
    sizes: [10000, 20000, 25000, 30000]
  fig12: {section: main, kind: exact_errors, case: heat_exact}
  fig13: {section: main, kind: data_errors, case: heat}
  fig14:
    section: main
    kind: data_curves
    case: heat
    gammas: [1.0e+5]
    sizes: [500, 1000, 5000, 10000]
    methods: [stabilized]
  fig15: {section: main, kind: solution_errors, case: heat}
  fig16:
    section: main
    kind: solution_curves
    case: heat
    gammas: [1.0e+5]
    sizes: [500, 1000, 5000, 10000]
    methods: [stabilized]
    show_rank: true
  fig17: {section: main, kind: data_errors, case: phillips}
  fig18: {section: main, kind: solution_errors, case: phillips}
  fig19:
    section: main
    kind: lcurves
    case: phillips
    norms: [seminorm]
    ranges: [low, high]
  fig20:
    section: main
    kind: solution_curves
    case: phillips
    gammas: [1.0e-5, 1, 1.0e+5, 1.0e+10]
    methods: [stabilized]
  fig21: {section: annex, kind: data_errors, case: shaw49_filtered, filtered_data: consistent}
  fig22: {section: annex, kind: solution_errors, case: shaw49_filtered, filtered_data: consistent}
  fig23: {section: annex, kind: lcurves, case: shaw49_filtered, filtered_data: consistent}
  fig24:
    section: annex
    kind: solution_curves
    case: shaw49_filtered
    filtered_data: consistent
    gammas: [1.0e-5, 1, 1.0e+5, 1.0e+10]
  fig25: {section: annex, kind: summary, case: shaw49_smoothing}
  fig26:
    section: annex
    kind: solution_curves
    case: shaw49_smoothing
    gammas: [1.0e-4, 1, 1.0e+5, 1.0e+10]
  fig27: {section: annex, kind: data_errors, case: phillips_filtered, filtered_data: consistent}
  fig28: {section: annex, kind: solution_errors, case: phillips_filtered, filtered_data: consistent}
  fig29:
    section: annex
    kind: solution_curves
    case: phillips_filtered
    filtered_data: consistent
    gammas: [1.0e-5, 1, 1.0e+5, 1.0e+10]
    methods: [stabilized]
  fig30: {section: annex, kind: data_errors, case: phillips_smoothing}
  fig31: {section: annex, kind: solution_errors, case: phillips_smoothing}
  fig32:
    section: annex
    kind: solution_curves
    case: phillips_smoothing
    gammas: [1.0e-5, 1, 1.0e+5, 1.0e+10]
    methods: [stabilized]
  fig33: {section: supplement, kind: data_errors, case: gravity}
  fig34: {section: supplement, kind: solution_errors, case: gravity}
  fig35:
    section: supplement
    kind: data_curves
    case: gravity
    gammas: [1.0e-5, 1, 1.0e+5, 1.0e+10]
  fig36:
    section: supplement
    kind: solution_curves
    case: gravity
    gammas: [1.0e-5, 1, 1.0e+5, 1.0e+10]
  fig37: {section: supplement, kind: data_errors, case: gravity_noisier}
  fig38: {section: supplement, kind: solution_errors, case: gravity_noisier}
  fig39:
    section: supplement
    kind: data_curves
    case: gravity_noisier
    gammas: [1.0e-5, 1, 1.0e+5, 1.0e+10]
  fig40:
    section: supplement
    kind: solution_curves
    case: gravity_noisier
    gammas: [1.0e-5, 1, 1.0e+5, 1.0e+10]
  fig41:
    section: supplement
    kind: solution_curves
    case: gravity_deep
    gammas: [1.0e+10]
    sizes: [1000, 5000, 10000, 15000]
  fig42:
    section: supplement
    kind: solution_curves
    case: gravity_deep_noisier
    gammas: [1.0e+10]
    sizes: [1000, 5000, 10000, 15000]

  # The target `companions`: the paper's own solve, many draws, and two other readings of (57).
  fig02_lu: {section: companion, kind: exact_errors, case: shaw_exact_lu}
  fig12_lu: {section: companion, kind: exact_errors, case: heat_exact_lu}
  fig09_band:
    section: companion
    kind: solution_curves
    case: shaw50
    gammas: [1.0e+12]
    sizes: [10000, 20000, 25000, 30000]
    realizations: 100
  fig11_band:
    section: companion
    kind: solution_curves
    case: shaw50_noisier
    gammas: [1.0e+12]
    sizes: [10000, 20000, 25000, 30000]
    realizations: 100
  fig21_as_printed: {section: companion, kind: data_errors, case: shaw49_filtered}
  fig22_as_printed: {section: companion, kind: solution_errors, case: shaw49_filtered}
  fig23_as_printed: {section: companion, kind: lcurves, case: shaw49_filtered}
  fig24_as_printed:
    section: companion
    kind: solution_curves
    case: shaw49_filtered
    gammas: [1.0e-5, 1, 1.0e+5, 1.0e+10]
  fig27_as_printed: {section: companion, kind: data_errors, case: phillips_filtered}
  fig28_as_printed: {section: companion, kind: solution_errors, case: phillips_filtered}
  fig29_as_printed:
    section: companion
    kind: solution_curves
    case: phillips_filtered
    gammas: [1.0e-5, 1, 1.0e+5, 1.0e+10]
    methods: [stabilized]
  fig24_in_b:
    section: companion
    kind: solution_curves
    case: shaw49_filtered_in_b
    gammas: [1.0e-5, 1, 1.0e+5, 1.0e+10]
  fig29_in_b:
    section: companion
    kind: solution_curves
    case: phillips_filtered_in_b
    gammas: [1.0e-5, 1, 1.0e+5, 1.0e+10]
    methods: [stabilized]

  # The target `followup`. docs/followup.md explains each.
  followup_lasso:
    section: followup
    kind: comparison
    caption: At the best weights, the dots of one penalty lie together, with or without the stabilizing term.
    cases: &lasso_cases [followup_shaw, followup_heat, followup_phillips, followup_gravity, followup_steps, followup_spikes]
    realizations: 11
    compare: &penalties
      l2: {method: stabilized, gamma: .inf, label: "Euclidean limit, weight 1"}
      l1: {method: lasso_limit, gamma: 1, label: "Lasso limit, weight 1"}
      l2_best: {method: weighted_limit, gamma: best, label: "Euclidean limit, best weight"}
      l1_best: {method: lasso_limit, gamma: best, label: "Lasso limit, best weight"}
      tikhonov: {method: tikhonov, gamma: best}
      lasso: {method: lasso, gamma: best}
  followup_lasso_strength:
    section: followup
    kind: comparison
    caption: At the same weight the Lasso limit is behind in every case. At equal strength it is ahead in most.
    cases: *lasso_cases
    realizations: 11
    compare:
      l2: {method: stabilized, gamma: .inf, label: "Euclidean limit, weight 1"}
      l1: {method: lasso_limit, gamma: 1, label: "Lasso limit, weight 1"}
      matched: {method: matched_lasso_limit, gamma: 1, label: "Lasso limit, as strong as weight 1"}
      # The Lasso at weight 1 is about as strong as these.
      l2_heavy: {method: weighted_limit, gamma: 100, label: "Euclidean limit, weight 10"}
      matched_heavy: {method: matched_lasso_limit, gamma: 100, label: "Lasso limit, as strong as weight 10"}
  followup_lasso_gap:
    section: followup
    kind: agreement
    caption: >-
      The two limits meet as the noise vanishes only if g = Lu*. Both have the weight 1: the γ of
      these two methods is the square of their weight.
    cases: [followup_shaw, followup_phillips, followup_steps, followup_shaw_known, followup_steps_known]
    methods: [weighted_limit, lasso_limit]
    gamma: 1
    # With less noise, rounding reaches the six digits of the least distances that `verify` compares.
    etas: [1.0e-5, 1.0e-4, 1.0e-3, 1.0e-2, 1.0e-1]
    realizations: 11
  followup_lasso_shaw: &along_the_noise
    section: followup
    kind: convergence
    caption: At every noise level, the best errors of one penalty lie together, and weight 1 is behind.
    case: followup_shaw
    etas: [1.0e-4, 1.0e-3, 1.0e-2, 1.0e-1]
    realizations: 11
    compare: *penalties
  followup_lasso_steps: {<<: *along_the_noise, case: followup_steps}
  followup_modes_shaw: &modes
    section: followup
    kind: spectrum
    caption: In A and C the measurements follow our formula, and not (29). In D the coarsest mesh predicts the others.
    case: shaw50_noisier
    sizes: [500, 2000, 8000, 16000, 32000, 64000, 128000, 256000]
    realizations: 41
  followup_modes_gravity:
    <<: *modes
    case: gravity_noisier
    sizes: [50, 100, 200, 400, 800, 1600, 3200, 6400, 12800]
    realizations: 201
  followup_modes_heat: {<<: *modes, case: heat, sizes: [250, 500, 1000, 2000, 5000]}
  followup_stall:
    section: followup
    kind: convergence
    caption: At weight 1 the error stops falling with the noise. With a best parameter it goes on.
    case: shaw49
    # At 1e-8, rounding A moves the sixth digit of the best errors.
    etas: [1.0e-7, 1.0e-6, 1.0e-5, 1.0e-4, 1.0e-3, 1.0e-2, 1.0e-1]
    realizations: 21
    compare:
      limit: {method: stabilized, gamma: .inf, label: "the limit, weight 1"}
      weighted: &weighted {method: weighted_limit, gamma: best, label: "the limit, best weight"}
      tikhonov: &tikhonov {method: tikhonov, gamma: best}
      iterated: &iterated {method: iterated_tikhonov, gamma: best}
  followup_rough: &rates
    section: followup
    kind: convergence
    caption: For a rough solution, all five methods converge at the same rate.
    case: followup_rough
    etas: [1.0e-8, 1.0e-7, 1.0e-6, 1.0e-5, 1.0e-4, 1.0e-3, 1.0e-2, 1.0e-1]
    realizations: 41
    compare:
      weighted: *weighted
      tikhonov: *tikhonov
      iterated: *iterated
      truncated: {method: truncated_svd, gamma: best}
      cgls: {method: conjugate_gradients, gamma: best, label: "CGLS, best step"}
  # White noise varies most from draw to draw where few modes are kept.
  followup_smooth:
    <<: *rates
    caption: &saturated Tikhonov's method has saturated, and falls behind at small η.
    case: followup_smooth
    realizations: 301
  followup_smoothest:
    <<: *rates
    caption: &all_saturated At small η, Tikhonov's method falls behind first, then the limit and the iterated method.
    case: followup_smoothest
    realizations: 301
  followup_rough_pink: {<<: *rates, case: followup_rough_pink}
  followup_smooth_pink: {<<: *rates, caption: *saturated, case: followup_smooth_pink}
  followup_smoothest_pink: {<<: *rates, caption: *all_saturated, case: followup_smoothest_pink}
  followup_quiet:
    section: followup
    kind: comparison
    caption: With very little noise and a smooth solution, the methods that use L are ahead of the two that ignore it.
    cases: [followup_shaw_quiet, followup_gravity_quiet]
    realizations: 21
    compare:
      weighted: *weighted
      tikhonov: *tikhonov
      generalized: {method: truncated_gsvd, gamma: best}
      truncated: {method: truncated_svd, gamma: best}
      cgls: {method: conjugate_gradients, gamma: best, label: "CGLS, best step"}
  followup_images:
    section: followup
    kind: comparison
    caption: At weight 1 the limit is last in every row. With its weight chosen, it is level with Tikhonov's method.
    cases: [followup_deblurring, followup_tomography]
    vary: {noise.level: [0.003, 0.01, 0.05]}
    realizations: 3
    compare:
      limit: {method: stabilized, gamma: .inf, label: "the limit, weight 1"}
      weighted: {method: weighted_limit, gamma: discrepancy, tau: 1.01, label: "the limit, weight by discrepancy"}
      tikhonov: {method: tikhonov, gamma: discrepancy, tau: 1.01}
      cgls: {method: conjugate_gradients, gamma: discrepancy, tau: 1.01}
      # CGLS has no L, so this is its control.
      identity: {method: tikhonov, gamma: discrepancy, tau: 1.01, order: 0, label: "Tikhonov, L = I, γ by discrepancy"}

  # The audit's contests. Without `realizations` they have those of the audit.
  # The README's 36 cases. heat and phillips have high rank, which makes a fine mesh dear.
  audit_headline:
    section: audit
    kind: comparison
    cases: &headline
      [audit_shaw49_100, audit_shaw49_1000, audit_shaw49_10000,
       audit_shaw50_100, audit_shaw50_1000, audit_shaw50_10000,
       audit_heat_100, audit_heat_300, audit_heat_1000,
       audit_phillips_100, audit_phillips_300, audit_phillips_1000,
       audit_gravity_100, audit_gravity_1000, audit_gravity_10000,
       audit_gravity_deep_100, audit_gravity_deep_1000, audit_gravity_deep_10000]
    vary: {noise.eta: [1.0e-3, 1.0e-2]}
    relative_to: best
    compare:
      limit: &limit {method: stabilized, gamma: .inf, label: "the limit, weight 1"}
      limit_bic: {method: stabilized, gamma: bic, label: "the limit, weight by BIC"}
      bic: {method: tikhonov, gamma: bic}
      limit_auto: &limit_auto {method: stabilized, gamma: auto, label: "the limit, weight by auto"}
      auto: {method: tikhonov, gamma: auto}
      gcv: {method: tikhonov, gamma: gcv}
      limit_best: *weighted
      iterated: *iterated
      truncated: {method: truncated_gsvd, gamma: best}
      best: *tikhonov
  # One weight for all those cases. Each γ is the one of least geometric mean, to half a decade.
  audit_constants:
    section: audit
    kind: comparison
    cases: *headline
    vary: {noise.eta: [1.0e-3, 1.0e-2]}
    relative_to: best
    compare:
      plain: {method: weighted_limit, gamma: 3.2e-3}
      scaled: {method: scaled_limit, gamma: 3.2e-15}
      best: *tikhonov
  # The paper's cases on its coarsest mesh, and then those that it refines on its finest.
  audit_rules:
    section: audit
    kind: comparison
    cases:
      [audit_shaw49_1000, audit_shaw50_1000, audit_shaw50_noisier_1000, audit_heat_500, audit_phillips_1000,
       audit_gravity_1000, audit_gravity_noisier_1000, audit_gravity_deep_1000, audit_gravity_deep_noisier_1000,
       audit_shaw50_30000, audit_shaw50_noisier_30000, audit_heat_10000, audit_gravity_deep_15000,
       audit_gravity_deep_noisier_15000]
    relative_to: best
    compare: &rules
      limit: *limit
      gcv: {method: tikhonov, gamma: gcv}
      lcurve: {method: tikhonov, gamma: lcurve}
      discrepancy: {method: tikhonov, gamma: discrepancy}
      quasi: {method: tikhonov, gamma: quasi}
      limit_auto: *limit_auto
      best: *tikhonov
  audit_remark6:
    section: audit
    kind: comparison
    cases: [audit_shaw50_30000, audit_shaw50_noisier_30000]
    relative_to: best
    compare: {limit: *limit, best: {method: stabilized, gamma: best}}
  audit_suite: &suite
    section: audit
    kind: comparison
    cases:
      [audit_shaw, audit_gravity, audit_baart, audit_foxgood, audit_spikes, audit_wing,
       audit_laplace_1, audit_laplace_2, audit_laplace_3, audit_laplace_4]
    vary: {n: [48, 200, 800, 3200]}
    realizations: 25
    relative_to: best
    compare: *rules
  audit_suite_high_rank:
    <<: *suite
    cases: [audit_heat, audit_phillips, audit_deriv2_1, audit_deriv2_2, audit_deriv2_3]
    vary: {n: [48, 200, 800]}
  # The two halves of the audit's figure `images`.
  audit_deblurring: &restored
    section: audit
    kind: solutions
    realizations: 1
    case: audit_deblurring
    compare:
      limit: {method: stabilized, gamma: .inf}
      best: {method: tikhonov, gamma: best}
      auto: {method: stabilized, gamma: auto, label: auto (ours)}
  audit_tomography: {<<: *restored, case: audit_tomography}
