rule problem:
    """One test problem at one size, or the problem in a user's files."""
    input:
        records=RECORDS,
    output:
        paths.PROBLEM,
    log:
        log_of(paths.PROBLEM),
    resources:
        **sized(plan.problem),
    params:
        recipe=recipe(plan.problem),
    run:
        run_stage("stages/*problem.py", plan.problem, wildcards, input, output, log)


rule noise:
    """One realization of a case's noise."""
    input:
        problem=needed(plan.noise, paths.PROBLEM),
    output:
        paths.NOISE,
    log:
        log_of(paths.NOISE),
    resources:
        **sized(plan.noise),
    params:
        recipe=recipe(plan.noise),
    run:
        run_stage("stages/noise.py", plan.noise, wildcards, input, output, log)


rule factorize:
    """The SVD of A and the space in which solutions lie."""
    input:
        problem=needed(plan.factors, paths.PROBLEM),
        perturbed_matrix=needed(plan.factors, paths.NOISE),
    output:
        paths.FACTORS,
    log:
        log_of(paths.FACTORS),
    resources:
        **sized(plan.factors),
    params:
        recipe=recipe(plan.factors),
    run:
        run_stage("stages/factorize.py", plan.factors, wildcards, input, output, log)


rule diagonalize:
    """One method's generalized SVD in that space."""
    input:
        factors=needed(plan.pencil, paths.FACTORS),
    output:
        paths.PENCIL,
    log:
        log_of(paths.PENCIL),
    resources:
        **sized(plan.pencil),
    params:
        recipe=recipe(plan.pencil),
    run:
        run_stage("stages/diagonalize.py", plan.pencil, wildcards, input, output, log)


rule solve:
    """One case, size, method and gamma."""
    input:
        data=needed(plan.solution, paths.NOISE),
        factors=needed(plan.solution, paths.FACTORS),
        pencil=needed(plan.solution, paths.PENCIL),
        prior=needed(plan.solution, paths.PROBLEM),
    output:
        paths.SOLUTION,
    log:
        log_of(paths.SOLUTION),
    resources:
        **sized(plan.solution),
    params:
        recipe=recipe(plan.solution),
    run:
        run_stage("stages/solve.py", plan.solution, wildcards, input, output, log)
