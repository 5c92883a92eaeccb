building = step(plan.problem)
perturbing = step(plan.noise)
factoring = step(plan.factors)
diagonalizing = step(plan.pencil)
solving = step(plan.solution)


rule problem:
    """One test problem at one size."""
    input:
        RECORDS,
    output:
        paths.PROBLEM,
    log:
        log_of(paths.PROBLEM),
    priority: 2
    resources:
        mem_mb=building.megabytes,
        runtime=building.minutes,
    params:
        recipe=building.recipe,
    run:
        building.run(wildcards, input, output, log)


rule noise:
    """One realization of a case's noise."""
    input:
        perturbing.inputs,
    output:
        paths.NOISE,
    log:
        log_of(paths.NOISE),
    priority: 2
    resources:
        mem_mb=perturbing.megabytes,
        runtime=perturbing.minutes,
    params:
        recipe=perturbing.recipe,
    run:
        perturbing.run(wildcards, input, output, log)


rule factorize:
    """The SVD of A and the space in which solutions lie."""
    input:
        factoring.inputs,
    output:
        paths.FACTORS,
    log:
        log_of(paths.FACTORS),
    priority: 2
    resources:
        mem_mb=factoring.megabytes,
        runtime=factoring.minutes,
    params:
        recipe=factoring.recipe,
    run:
        factoring.run(wildcards, input, output, log)


rule diagonalize:
    """One method's generalized SVD in that space."""
    input:
        diagonalizing.inputs,
    output:
        paths.PENCIL,
    log:
        log_of(paths.PENCIL),
    priority: 2
    resources:
        mem_mb=diagonalizing.megabytes,
        runtime=diagonalizing.minutes,
    params:
        recipe=diagonalizing.recipe,
    run:
        diagonalizing.run(wildcards, input, output, log)


rule solve:
    """One case, size, method and gamma."""
    input:
        solving.inputs,
    output:
        paths.SOLUTION,
    log:
        log_of(paths.SOLUTION),
    resources:
        mem_mb=solving.megabytes,
        runtime=solving.minutes,
    params:
        recipe=solving.recipe,
    run:
        solving.run(wildcards, input, output, log)
