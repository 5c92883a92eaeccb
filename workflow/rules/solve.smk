rule problem:
    """One test problem at one size, or the problem in a user's files."""
    input:
        own_files=own_files,
        recipe=recipe(plan.problem),
    output:
        paths.PROBLEM,
    log:
        log_of(paths.PROBLEM),
    resources:
        **sized(plan.problem),
    run:
        run_stage("stages/*problem.py", plan.problem, wildcards, input, output, log)


rule noise:
    """One realization of a case's noise."""
    input:
        problem=needed(plan.noise, paths.PROBLEM),
        recipe=recipe(plan.noise),
    output:
        paths.NOISE,
    log:
        log_of(paths.NOISE),
    resources:
        **sized(plan.noise),
    run:
        run_stage("stages/noise.py", plan.noise, wildcards, input, output, log)


rule factorize:
    """The SVD of A and the space in which solutions lie."""
    input:
        problem=needed(plan.factors, paths.PROBLEM),
        perturbed_matrix=needed(plan.factors, paths.NOISE),
        recipe=recipe(plan.factors),
    output:
        paths.FACTORS,
    log:
        log_of(paths.FACTORS),
    resources:
        **sized(plan.factors),
    run:
        run_stage("stages/factorize.py", plan.factors, wildcards, input, output, log)


rule diagonalize:
    """One method's generalized SVD in that space."""
    input:
        factors=needed(plan.pencil, paths.FACTORS),
        recipe=recipe(plan.pencil),
    output:
        paths.PENCIL,
    log:
        log_of(paths.PENCIL),
    resources:
        **sized(plan.pencil),
    run:
        run_stage("stages/diagonalize.py", plan.pencil, wildcards, input, output, log)


rule solve:
    """One case, size, method and gamma."""
    input:
        data=needed(plan.solution, paths.NOISE),
        factors=needed(plan.solution, paths.FACTORS),
        pencil=needed(plan.solution, paths.PENCIL),
        problem=needed(plan.solution, paths.PROBLEM),
        recipe=recipe(plan.solution),
    output:
        paths.SOLUTION,
    log:
        log_of(paths.SOLUTION),
    resources:
        **sized(plan.solution),
    run:
        run_stage("stages/solve*.py", plan.solution, wildcards, input, output, log)
