"""What the release offered, in a form that any version can be asked for."""

import contextlib
import dataclasses
import inspect
import io
import json
import tempfile
from pathlib import Path

import numpy as np

import stabreg
from stabreg._cli.main import main

A = 1 / (1 + np.abs(np.arange(12)[:, None] - np.arange(8) * 1.5))
B = A @ np.sin(np.arange(8) / 2.5) + 0.01 * np.random.default_rng(1).standard_normal(12)
L, G = np.diff(np.eye(8), axis=0), np.full(7, 0.1)

# Between them they use every flag.
COMMANDS = [
    "A.csv b.csv --order 1 --gamma 0.5 --weight 2 --std --noise 0.1",
    "A.csv b.csv --method tikhonov --gamma discrepancy --noise 0.02 --out u.csv --plot u.png",
    "A.csv b.csv --gamma inf --tolerance 1e-12 --max-iterations 50",
    "A.csv b.csv --order 1 --gamma 0.01 --penalty l1 --nonnegative",
    "all.npz all.npz --L all.npz --g all.npz --A-var A --b-var b --L-var L --g-var g --gamma 1",
    "A.txt b.txt --L L.txt --g g.txt --gamma 1 --delimiter ; --decimal comma --encoding cp1251 "
    + " ".join(f"--{role}-skip 1 --{role}-columns 2-" for role in "AbLg"),
]


def parameters(function):
    return [
        [each.name, each.kind.name, "required" if each.default is each.empty else "optional"]
        for each in inspect.signature(function).parameters.values()
    ]


def find(name):
    found = stabreg
    for part in name.split("."):
        found = getattr(found, part)
    return found


def public_names():
    for name in stabreg.__all__:
        yield name
        if inspect.ismodule(found := find(name)):
            yield from (f"{name}.{inner}" for inner in found.__all__)
    yield from (f"Factorization.{x}" for x in vars(stabreg.Factorization) if x[0] != "_")


def describe(name):
    found = find(name)
    if dataclasses.is_dataclass(found):
        return {"fields": [field.name for field in dataclasses.fields(found)]}
    return {"parameters": parameters(found)} if inspect.isfunction(found) else {}


def results():
    """Of calls that leave to the defaults all that they can."""
    f = stabreg.factorize(A, L)
    solution = f.solve(B, 1.0)
    found = {
        "solve": stabreg.solve(A, B, 1.0).u,
        "Factorization.solve": solution.u,
        "path": f.path(B, [1.0, 2.0])[1].u,
        "standard_deviations": f.standard_deviations(solution),
        "picard.singular_values": f.picard(B).singular_values,
        "picard.coefficients": f.picard(B).coefficients,
        "is_iterative": f.is_iterative,
        "difference": stabreg.difference(4, 2).toarray(),
        "filter_factors": stabreg.filter_factors([0.5, 2], 3.0),
        "white": stabreg.noise.white(B, rng=0),
        "filtered": np.column_stack(stabreg.noise.filtered(A, B, rng=0)),
        "smoothing": np.column_stack(stabreg.noise.smoothing(A, B)),
        "discrepancy": stabreg.rules.discrepancy(f, B, 0.02, method="tikhonov").gamma,
        "gcv": stabreg.rules.gcv(f, B, method="tikhonov").gamma,
    }
    for name in ("shaw", "heat", "phillips", "gravity"):
        problem = getattr(stabreg.problems, name)(4)
        found[name] = np.column_stack([problem.A.toarray(), problem.b, problem.u_true])
    return {name: np.ravel(value).astype(float).tolist() for name, value in found.items()}


def summary_of(command):
    arrays = {"A": A, "b": B, "L": L, "g": G}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        np.savez("all.npz", **arrays)
        for role, values in arrays.items():
            np.savetxt(f"{role}.csv", values, delimiter=",")
            rows = values.reshape(len(values), -1).tolist()
            lines = ("7;" + ";".join(map(repr, row)).replace(".", ",") for row in rows)
            Path(f"{role}.txt").write_text("\n".join(["Опыт", *lines]), encoding="cp1251")
        with contextlib.redirect_stdout(io.StringIO()) as said:
            assert main(["solve", *command.split(), "--json"]) == 0
    return json.loads(said.getvalue())
