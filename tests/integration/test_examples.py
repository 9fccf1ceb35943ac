"""The examples, the plots and the benchmark run. Each example checks its own answer."""

import os
import re
import subprocess
import sys
from pathlib import Path

import minnorm
import numpy as np
import pytest
from matplotlib import image, pyplot
from minnorm.plot import draw

ROOT = Path(__file__).parents[2]


def run(*command, **environment):
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, env={**os.environ, **environment})
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("name, words", [
    ("classifier", "libsvm 6.65"), ("multitask", "step 4"), ("memory_mapped", "over 40 MB"),
    ("phase_diagram", "A2BC: 50 meV above the hull"), ("submodular", "proved after"),
    ("unmixing", "light: off by at most 0.00")])
def test_an_example_runs(name, words):
    assert words in run(sys.executable, f"bindings/python/examples/{name}.py")


def test_the_demo_bounds_the_exact_distances_from_c_and_python():
    output = run("build/demo.sh")
    bounds = np.array(re.findall(r"in \[(.*), (.*)\]", output), float)
    exact = [1.6351115385776418, 3.133549175421156, 0] * 2
    assert (bounds[:, 0] <= exact).all() and (exact <= bounds[:, 1]).all() and np.ptp(bounds, axis=1).max() < 1e-11
    assert output.count(f"instruction level {minnorm.instruction_level()}") == 2


def test_the_benchmark_races_the_peers():
    timing = os.path.join(os.environ["MINNORM_BUILD_DIR"], "libminnorm_timing.so")
    output = run(sys.executable, "tests/benchmarks/run.py", "boxes", "digits-pair", "--seconds=0", "--peers", "Bullet",
                 "libsvm", MINNORM_TIMING=timing)
    assert re.search(r"\| boxes \|.*\| Bullet .*×", output) and re.search(r"\| digits-pair \|.*\| libsvm .*×", output)


@pytest.mark.parametrize("name, words", [
    ("picture", ""), ("arm_clearance", "(?s)^0 of 16 samples.*rod meets the cable.*tucked in: miss")])
def test_the_manuals_picture_is_drawn(name, words, tmp_path):
    assert re.search(words, run(sys.executable, f"bindings/python/examples/{name}.py", tmp_path / "drawn.png"))
    assert image.imread(tmp_path / "drawn.png").shape == image.imread(ROOT / f"docs/{name}.png").shape


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_plot_shows_a_penetration_and_the_shape_moved_out(dimension):
    ball = minnorm.prepare(np.zeros((1, dimension)), 1)
    axes = draw(minnorm.prepare(1.5 * np.eye(1, dimension), 1), ball, signed=True)
    axes.figure.canvas.draw()
    assert axes.lines[-1].get_label() == "depth 0.5" and len(axes.collections) == 3
    joint = axes.lines[-1]
    np.testing.assert_allclose((joint.get_data_3d() if dimension == 3 else joint.get_data())[0], [0.5, 1])
    pyplot.close(axes.figure)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("count", [1, 2, 3, 9])
def test_a_plot_joins_the_closest_points_even_of_flat_hulls(count, dimension):
    flat = np.c_[np.full(count, 2.0), np.random.default_rng(0).random((count, dimension - 1))]
    axes = draw(flat, flat * np.r_[-1, np.ones(dimension - 1)])
    axes.figure.canvas.draw()
    joint = axes.lines[-1]
    assert joint.get_label() == "distance 4" and len(axes.collections) == 2
    np.testing.assert_allclose((joint.get_data_3d() if dimension == 3 else joint.get_data())[0], [2, -2])
    pyplot.close(axes.figure)


def test_a_plot_refuses_four_dimensions():
    with pytest.raises(ValueError, match="only 2 or 3"):
        draw(np.eye(4))
