"""Crops of a larger scene, holes, and kernels that are lopsided, too wide or off their centre."""

import pickle
from unittest import mock
from warnings import catch_warnings, filterwarnings

import numpy as np
import pytest
from scipy import ndimage, signal

import stabreg
from oracles import ANY_GAMMA, METHODS, brute_force, relative_error
from stabreg._numerics.solvers import routes
from stabreg._numerics.solvers.transform.embedding import Embedding
from stabreg.problems._images import phantom

pytestmark = pytest.mark.filterwarnings("ignore::stabreg.RegularizationWarning")
STREAK = (np.eye(7) + np.eye(7, k=1)) / 13
ANGLES = np.linspace(0, 2.6, 80)
ARC = np.histogram2d(6 + 5.5 * np.cos(ANGLES), 2 + 9 * np.sin(ANGLES), np.arange(14))[0] / 80
SCENE = phantom(100)[15:85, 15:85] + np.linspace(0, 1, 70)
CROP = SCENE[3:-3, 3:-3]
PHOTO = signal.convolve2d(SCENE, STREAK, "valid")
PHOTO += 0.002 * np.random.default_rng(0).normal(size=PHOTO.shape)
GRADIENT = stabreg.difference(CROP.shape, 1)


def says(solution, words):
    return any(words in warning for warning in solution.warnings)


def bell(width):
    line = np.exp(-(np.arange(-12, 13) ** 2) / (2 * width**2))
    return np.outer(line, line) / line.sum() ** 2


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("shape", "spans"), [((6, 7), (3, 4)), ((18, 17), (4, 3)), ((300,), (6,)), ((300,), (70,))]
)
def test_unknown_edges_solve_for_the_scene_and_return_what_was_observed(shape, spans, method, rng):
    kernel, b = rng.random(spans) / np.prod(spans), rng.random(shape)
    scene = tuple(np.add(shape, spans) - 1)
    pixels = np.eye(np.prod(scene)).reshape(-1, *scene)
    A = np.column_stack([signal.convolve(x, kernel, "valid", "direct").ravel() for x in pixels])
    L = 2 * stabreg.difference(scene, 1).toarray()
    expected = brute_force(A, b.ravel(), 0.01, L, method=method)
    blur = stabreg.convolution(kernel, shape, boundary="unknown")
    found = stabreg.solve(blur, b, 0.01, L=2 * stabreg.difference(shape, 1), method=method)
    inside = tuple(slice((k - 1) // 2, (k - 1) // 2 + n) for k, n in zip(spans, shape, strict=True))
    assert relative_error(found.u, expected.reshape(scene)[inside]) < 1e-8
    assert found.residual_norm == pytest.approx(np.linalg.norm(A @ expected - b.ravel()))


def test_a_crop_needs_unknown_edges_and_is_told_so():
    reflected, unknown = (
        stabreg.solve(stabreg.convolution(STREAK, CROP.shape, boundary=x), PHOTO, L=GRADIENT)
        for x in ("reflect", "unknown")
    )
    assert relative_error(unknown.u, CROP) < 0.7 * relative_error(reflected.u, CROP)
    assert says(reflected, "boundary='unknown'")
    assert not says(unknown, "edges")


def error_over_best(A, b, truth):
    """Of `auto` by iteration, over Tikhonov's method at the best of these γ. Also its solution."""
    L, options = stabreg.difference(b.shape, 1), {"method": "tikhonov", "tolerance": 1e-3}
    with mock.patch.object(routes, "_max_dense_entries", return_value=0):
        found = stabreg.solve(A, b, L=L)
        others = [stabreg.solve(A, b, x, L=L, **options) for x in np.logspace(-3, 0, 7)]
    return relative_error(found.u, truth) / min(relative_error(x.u, truth) for x in others), found


@ANY_GAMMA
@pytest.mark.parametrize("boundary", ["reflect", "periodic", "zero"])
def test_the_ringing_of_a_wrong_boundary_is_not_taken_for_signal(boundary):
    rng = np.random.default_rng(1)
    coarse, fine = (ndimage.gaussian_filter(rng.normal(size=(112, 112)), x) for x in (8, 2))
    scene = 1 + np.sign(coarse) / 2 + 2 * fine
    b = np.ma.array(signal.convolve2d(scene, ARC, "valid") + 0.003 * rng.normal(size=(100, 100)))
    b[20:23, 20:23] = np.ma.masked
    A = stabreg.convolution(ARC, b.shape, boundary=boundary)
    ratio, found = error_over_best(A, b, scene[6:-6, 6:-6])
    assert ratio < 1.2
    assert says(found, "boundary='unknown'")


@ANY_GAMMA
@pytest.mark.parametrize("boundary", ["reflect", "periodic", "zero"])
def test_an_object_on_the_border_does_not_discredit_a_true_boundary(boundary):
    y, x = np.indices((48, 48))
    truth, A = (
        0.05 + (np.hypot(y - 2, x - 15) < 9),
        stabreg.convolution(ARC, x.shape, boundary=boundary),
    )
    b = np.ma.array(stabreg.noise.white(A @ truth.ravel(), 0.005, rng=0).reshape(x.shape))
    b[20:23, 20:23] = np.ma.masked
    assert error_over_best(A, b, truth)[0] < 1.2


@pytest.mark.parametrize("boundary", ["reflect", "zero"])
def test_the_noise_of_a_small_quiet_image_is_not_overlooked(boundary):
    y, x = np.indices((32, 32))
    truth, hole = 0.05 + (np.hypot(y - 2, x - 15) < 9).ravel(), (y // 4 == 5) & (x // 4 == 5)
    A = stabreg.convolution(np.eye(7)[[1, 3, 4, 5, 5, 4, 2]] / 7, x.shape, boundary=boundary)
    L, rows = stabreg.difference(x.shape, 1), A.toarray()[~hole.ravel()]
    draws = np.array([stabreg.noise.white(A @ truth, 0.001, rng=seed) for seed in range(3)])
    gram, roughness, sides = rows.T @ rows, (L.T @ L).toarray(), draws[:, ~hole.ravel()] @ rows
    others = [np.linalg.solve(gram + x * roughness, sides.T).T for x in np.logspace(-6, -3, 7)]
    for b, best in zip(draws, np.linalg.norm(others - truth, axis=2).min(axis=0), strict=True):
        found = stabreg.solve(A, np.ma.array(b.reshape(hole.shape), mask=hole), L=L)
        assert np.linalg.norm(found.u.ravel() - truth) < 1.2 * best


@pytest.mark.parametrize("shape", [(300,), (8, 8), (16, 16), (1, 200), (3, 12, 12)])
def test_noise_alone_does_not_discredit_a_boundary(shape, rng):
    A = stabreg.convolution(np.ones([1] * (len(shape) - 1) + [3]), shape, boundary="zero")
    embedding = Embedding.of(A, stabreg.difference(shape, 0))
    assert not any(embedding.is_poor_on_border(x) for x in rng.normal(size=(50, A.shape[0])))


def test_unknown_edges_with_bounds_columns_an_interval_and_a_plot():
    crop, photo = CROP[:24, :20], PHOTO[:24, :20]
    blur = stabreg.convolution(STREAK, crop.shape, boundary="unknown")
    factorization = stabreg.factorize(blur, stabreg.difference(crop.shape, 1))
    both = np.dstack([photo, 2 * photo])
    found = pickle.loads(pickle.dumps(factorization.solve(both, bounds=(0 * crop, None))))
    lower, upper = factorization.interval(both, found)
    assert found.u.shape == lower.shape == both.shape
    assert ((lower >= 0) & (lower <= found.u) & (found.u <= upper)).all()
    assert upper[..., 1] == pytest.approx(2 * upper[..., 0], rel=0.02)
    assert stabreg.plot(factorization, both, found).axes


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"L": stabreg.difference(CROP.shape, 1, ends="zero")}, "L must be the identity or"),
        ({"g": CROP.ravel()}, "g cannot be continued"),
    ],
)
def test_what_cannot_be_continued_into_the_margins_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        stabreg.solve(stabreg.convolution(STREAK, CROP.shape, boundary="unknown"), PHOTO, **options)


@ANY_GAMMA
@pytest.mark.parametrize("order", [1, 2, 3])
def test_any_multiple_of_a_difference_is_continued_into_the_margins(order, rng):
    b = PHOTO[:9, :10]
    A, L = (
        stabreg.convolution(STREAK, b.shape, boundary="unknown"),
        stabreg.difference(b.shape, order),
    )
    # 49 times its reciprocal is not 1 in floating point.
    for scale in (49, *rng.lognormal(size=5)):
        found = stabreg.solve(A, b, 0.1, L=scale * L)
        assert relative_error(found.u, stabreg.solve(A, b, 0.1, L=L, weight=scale).u) < 1e-7


@ANY_GAMMA
def test_a_hole_or_a_faint_asymmetry_hardly_changes_the_rest(rng):
    A = stabreg.convolution(bell(1.5), CROP.shape)
    b = stabreg.noise.white(A @ CROP.ravel(), 0.005, rng=rng).reshape(CROP.shape)
    plain = stabreg.solve(A, b, L=GRADIENT).u
    rough = stabreg.convolution(bell(1.5) * (1 + 1e-7 * rng.normal(size=(25, 25))), CROP.shape)
    b = np.ma.array(b)
    lopsided = stabreg.solve(rough, b, L=GRADIENT).u
    b[5:15, 5:15] = np.ma.masked
    holed = stabreg.solve(A, b, L=GRADIENT).u
    error = relative_error(plain[20:], CROP[20:])
    assert max(relative_error(u[20:], CROP[20:]) for u in (lopsided, holed)) < 1.05 * error


def test_the_sampled_interval_of_an_image_is_not_speckled():
    blur = stabreg.convolution(STREAK, CROP.shape, boundary="periodic")
    b = stabreg.noise.white(blur @ CROP.ravel(), 0.01, rng=0).reshape(CROP.shape)
    factorization = stabreg.factorize(blur, GRADIENT)
    lower, upper = factorization.interval(b, factorization.solve(b))
    widths = (upper - lower)[8:-8, 8:-8]
    assert np.std(widths) < 0.04 * np.mean(widths)


def test_a_kernel_that_is_too_wide_or_off_its_centre_is_named(rng):
    truth = np.kron(rng.random((16, 16)), np.ones((8, 8)))

    def blur(kernel):
        return stabreg.convolution(kernel, truth.shape, boundary="periodic")

    b = stabreg.noise.white(blur(bell(2)) @ truth.ravel(), 0.005, rng=rng)
    L = stabreg.difference(truth.shape, 1)
    assert stabreg.solve(blur(bell(2)), b, L=L).warnings == ()
    assert says(stabreg.solve(blur(bell(2.8)), b, L=L), "too wide")
    assert says(stabreg.solve(blur(np.fft.ifftshift(bell(2))), b, L=L), "far from its centre")


@pytest.mark.parametrize("order", [0, 1, 2])
def test_a_quiet_image_with_unknown_edges_is_solved_in_a_few_steps(order, rng):
    kernel, gamma = rng.uniform(size=(4, 7)) / 14, 1e-7
    b = rng.normal(size=(20, 17))
    # Each column is the blur of one pixel of the scene, margins included.
    pixels = np.eye(23 * 23).reshape(-1, 23, 23)
    entries = np.transpose([signal.convolve2d(x, kernel, "valid").ravel() for x in pixels])
    scene = stabreg.difference((23, 23), order).toarray()
    expected = brute_force(entries, b.ravel(), gamma, scene, method="tikhonov").reshape(23, 23)
    A, L = (
        stabreg.convolution(kernel, b.shape, boundary="unknown"),
        stabreg.difference(b.shape, order),
    )
    with mock.patch.object(routes, "_max_dense_entries", return_value=0), catch_warnings():
        filterwarnings("ignore", ".*at the gamma given")
        found = stabreg.solve(
            A, b, gamma, L=L, method="tikhonov", tolerance=1e-6, max_iterations=60
        )
    assert relative_error(found.u, expected[1:21, 3:20]) < 1e-5


@pytest.fixture
def slow_image(rng):
    """Quiet, with a hole and a lopsided kernel, and with no SVD to fall back on."""
    b = np.ma.array(ndimage.convolve(SCENE[20:48, :28], STREAK) + 3e-4 * rng.normal(size=(28, 28)))
    b[2:12, 12:22] = np.ma.masked
    with mock.patch.object(routes, "_max_dense_entries", return_value=0):
        yield stabreg.convolution(STREAK, b.shape), b, stabreg.difference(b.shape, 2)


def test_a_chosen_stabilized_solve_takes_hardly_more_products_than_tikhonovs(slow_image):
    (A, b, L), products = slow_image, {}
    rows = A.toarray()[~b.mask.ravel()]
    for method in METHODS:
        with mock.patch.object(A, "_matvec", wraps=A._matvec) as product:
            found = stabreg.solve(A, b, L=L, method=method)
        products[method], penalty = product.call_count, found.weight * L.toarray()
        expected = brute_force(rows, b.compressed(), found.gamma, penalty, method=method)
        assert relative_error(found.u.ravel(), expected) < 1e-3
    assert products["stabilized"] < 1.1 * products["tikhonov"]


@pytest.mark.parametrize("method", METHODS)
def test_a_chosen_solve_that_is_cut_short_says_so(slow_image, method):
    A, b, L = slow_image
    assert says(stabreg.solve(A, b, L=L, method=method, max_iterations=30), "iteration limit")
