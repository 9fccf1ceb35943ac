"""The shortest point of a polyhedron in rational arithmetic, and exact checks of a result against it."""

from fractions import Fraction

import numpy as np


def dot(u, v):
    return sum(x * y for x, y in zip(u, v) if x and y)


def rational(vector):
    return [Fraction(float(x)) for x in vector]


def half_spaces(a=None, b=None, lower=None, upper=None, a_eq=None, b_eq=None):
    """The constraints as pairs (normal, side), each meaning normal . x >= side."""
    dimension = np.shape(a_eq if a is None else a)[1]
    systems = [] if a is None else [(a, b)]
    systems += [] if a_eq is None else [(a_eq, b_eq), (-np.asarray(a_eq), -np.asarray(b_eq))]
    systems += [(sign * np.eye(dimension), sign * np.broadcast_to(bound, dimension))
                for sign, bound in ((1, lower), (-1, upper)) if bound is not None]
    return [(rational(row), Fraction(float(side))) for rows, sides in systems for row, side in zip(rows, sides)
            if side > -np.inf]


def solve_linear(matrix, right):
    """Gaussian elimination on a positive definite matrix."""
    rows = [[*row, value] for row, value in zip(matrix, right)]
    for i, pivot in enumerate(rows):
        for row in rows:
            if row is not pivot and row[i]:
                factor = row[i] / pivot[i]
                row[:] = [x - factor * y for x, y in zip(row, pivot)]
    return [row[-1] / row[i] for i, row in enumerate(rows)]


def shortest(constraints):
    """The shortest feasible point, or None. A dual active-set method, whose answer is checked by its own proof."""
    point, active, multipliers = [Fraction(0)] * len(constraints[0][0]), [], []
    while violated := [it for it in constraints if dot(it[0], point) < it[1]]:
        normal, side = max(violated, key=lambda it: (it[1] - dot(it[0], point)) ** 2 / (dot(it[0], it[0]) or 1))
        entered = 0
        while True:
            gram = [[dot(u, v) for v, _ in active] for u, _ in active]
            shares = solve_linear(gram, [dot(u, normal) for u, _ in active])
            outside = [x - dot(shares, [u[j] for u, _ in active]) for j, x in enumerate(normal)]
            steps = [(y / share, i) for i, (y, share) in enumerate(zip(multipliers, shares)) if share > 0]
            if any(outside):
                steps.append(((side - dot(normal, point)) / dot(outside, outside), -1))
            if not steps:
                assert side > dot(shares, [it for _, it in active])
                return None
            step, leaving = min(steps)
            point = [x + step * z for x, z in zip(point, outside)]
            multipliers = [y - step * share for y, share in zip(multipliers, shares)]
            entered += step
            if leaving < 0:
                active.append((normal, side))
                multipliers.append(entered)
                break
            del active[leaving], multipliers[leaving]
    assert all(y >= 0 for y in multipliers) and dot(point, point) == dot(multipliers, [it for _, it in active])
    assert point == [dot(multipliers, [u[j] for u, _ in active]) for j in range(len(point))]
    return point


def assert_solves(result, point):
    """Optimal, right to 1e-6, and within its bounds, its point error included."""
    square = dot(point, point)
    assert result.status == "optimal"
    assert Fraction(result.lower_bound) ** 2 <= square <= Fraction(result.upper_bound) ** 2
    assert result.lower_bound <= result.distance <= result.upper_bound <= result.lower_bound * (1 + 1e-6)
    apart = [x - y for x, y in zip(point, rational(result.point))]
    assert dot(apart, apart) <= Fraction(result.point_error) ** 2


def assert_violation_is_covered(result, constraints):
    point, most = rational(result.point), Fraction(result.violation) ** 2
    for normal, side in constraints:
        assert max(side - dot(normal, point), 0) ** 2 <= most * dot(normal, normal)


def assert_excludes(result, a, b):
    """The multipliers of a @ x >= b, as doubles, rule out every point within a million times the farthest row."""
    y, rows = rational(result.multipliers), half_spaces(a, b)
    total, sides = [dot(y, [normal[j] for normal, _ in rows]) for j in range(len(a[0]))], dot(y, rational(b))
    farthest = max(max(side, 0) ** 2 / dot(normal, normal) for normal, side in rows if any(normal))
    assert result.status == "infeasible" and min(y) >= 0 and sides > 0
    assert sides**2 >= dot(total, total) * max(10**12 * farthest, Fraction(result.lower_bound) ** 2)


def first_contact(p, q, motion):
    """The least time at which P + time * motion meets Q, or None: the simplex method with Bland's rule."""
    columns = [[*rational(v), 1, 0] for v in p] + [[*(-x for x in rational(v)), 0, 1] for v in q]
    columns.append([*rational(motion), 0, 0])
    right = [0] * len(motion) + [1, 1]
    rows = [[Fraction(column[i]) for column in columns] + [Fraction(side)] for i, side in enumerate(right)]
    # Each row starts with an artificial variable, numbered below the others. Their sum is minimised before the time.
    basis, time = list(range(-len(rows), 0)), len(columns) - 1

    def reduced_cost(j):
        return (-sum(row[j] for row, it in zip(rows, basis) if it < 0),
                (j == time) - sum(row[j] for row, it in zip(rows, basis) if it == time))

    while (entering := next((j for j in range(len(columns)) if reduced_cost(j) < (0, 0)), None)) is not None:
        _, _, i = min((row[-1] / row[entering], basis[i], i) for i, row in enumerate(rows) if row[entering] > 0)
        pivot = [x / rows[i][entering] for x in rows[i]]
        rows = [pivot if k == i else [x - row[entering] * y for x, y in zip(row, pivot)] for k, row in enumerate(rows)]
        basis[i] = entering
    if any(row[-1] for row, it in zip(rows, basis) if it < 0):
        return None
    return sum(row[-1] for row, it in zip(rows, basis) if it == time)
