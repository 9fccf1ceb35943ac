namespace MinNorm;

/// <summary>
/// The minimum-norm point of a polyhedron, by its dual. Each constraint a · x ≥ b is a ray (a, b) from the apex (0, −1).
/// The cone's shortest point is a multiple of (x, −1) and its weights are the multipliers, in proportion.
/// If the cone holds the origin instead, the weights combine the constraints into 0 ≥ 1: a Farkas vector.
/// </summary>
internal struct PolyhedronSolver
{
    /// <summary>A pool is stale once its worst violation is this share of the one that it was filled with.</summary>
    private const double Stale = 0.25;

    private Constraints _constraints;
    private Face _face;
    private Wolfe _wolfe;
    private Hull _pool;
    private Selection _tightest;

    /// <summary>The point in the constraints' unit, and its worst violation as of the last pricing.</summary>
    private Row _point;
    private double _violation;

    /// <summary>That point's norm in the caller's unit.</summary>
    private double _distance;

    public static double Bytes(long count, long dimension, double rowBytes) =>
        Constraints.Bytes(count, rowBytes) + Hull.PoolBytes(PoolSize(count), rowBytes) + Selection.Bytes(PoolSize(count)) + (2 * rowBytes)
        + Face.Bytes(dimension + 1, rowBytes);

    public static Status Solve(ref Run run, in Polyhedron set, ref Result result)
    {
        if (IsValid(ref run, set, result))
        {
            PolyhedronSolver solver = default;
            solver.Plan(ref run, set);
            if (run.Stopped)
            {
                Outcome.ClaimNothing(ref result);
            }
            else
            {
                solver.Search(ref run);
                solver.Conclude(ref run, ref result);
                if (run.Stop == Status.PrecisionLimit)
                {
                    solver.Widen(ref run, ref result);
                }
            }
        }

        run.Arena.Release();
        return Outcome.Record(run, ref result);
    }

    private static long PoolSize(long count) => Lanes.Pad(Math.Clamp(count / 16, 64, Sweep.Block));

    private static bool IsValid(ref Run run, in Polyhedron set, in Result result)
    {
        long dimension = set.A.Dimension, multipliers = set.A.Count + set.AEq.Count + dimension;
        return Checks.Option(ref run, run.Options.Method == Method.Auto, "method", "must be auto for a polyhedron")
            && (dimension is > 0 and < Limits.Dimension || run.Fail(dimension > 0 ? Status.TooLarge : Status.EmptySet, "a", "has # columns", dimension))
            && (set.A.Count == 0 || (Checks.Unposed(ref run, set.A, "a") && (set.B.Exists || run.Fail(Status.NullPointer, "b", "is NULL"))))
            && (set.AEq.Count == 0 || (Checks.Unposed(ref run, set.AEq, "a_eq") && Checks.SameDimension(ref run, set.AEq, dimension, "a_eq")
                && (set.BEq.Exists || run.Fail(Status.NullPointer, "b_eq", "is NULL"))))
            && Checks.Vectors(ref run, result, dimension)
            && (!result.Multipliers.Exists || result.MultiplierCapacity >= multipliers
                || Checks.Short(ref run, "result.multiplier_capacity", result.MultiplierCapacity, multipliers));
    }

    private void Plan(ref Run run, in Polyhedron set)
    {
        _constraints = new Constraints(ref run, set);
        long dimension = _constraints.Dimension, size = PoolSize(_constraints.RowCount);
        _face = new Face(ref run, 0, dimension + 1, long.MaxValue) { Noise = Thresholds.ConstraintNoise };
        _pool = Hull.Pool(ref run, size, dimension + 1);
        _tightest = new Selection(ref run, size);
        _point = run.TakeRow(dimension + 1);
        if (!run.Failed)
        {
            _constraints.Survey(ref run);
            run.Passes++;
        }
    }

    private void Search(ref Run run)
    {
        long dimension = _constraints.Dimension;
        _face.Apex.Clear();
        _face.Apex[dimension] = -1;
        _face.Count = 0;
        ListWarmStart(ref run);
        _face.Rebuild(ref run);
        _wolfe.Restart();
        for (long before = -1; !_face.Touches && !run.Failed;)
        {
            if (_face.Norm * Thresholds.StaleUnit < 1 && _constraints.Unit < Limits.Coordinate * _face.Norm && !run.Cancelled)
            {
                Rescale(ref run);
                continue;
            }

            _point.Set(_face.Direction, -1 / _face.Direction[dimension]);
            _point[dimension] = 0;
            double norm = _point.Norm(), band = _face.Noise * norm;
            _constraints.Price(ref run, _point, band, ref _tightest);
            _violation = run.Cancelled ? double.PositiveInfinity : Math.Max(-_tightest.Least, 0);
            _distance = norm * _constraints.Unit;
            run.Passes++;
            bool isAbove = run.Options.UseCutoff != 0 && _distance * (1 - Thresholds.Progress) > run.Options.Cutoff;
            if (_violation <= Math.Max(band, run.Options.Tol * norm / 4) || before == _wolfe.Insertions || run.Stopped || isAbove)
            {
                return;
            }

            _pool.View.Count = 0;
            for (long i = 0; i < _tightest.Count; i++)
            {
                _constraints.Append(ref _pool, _tightest.Rows[i], _point);
            }

            before = _wolfe.Insertions;
            _wolfe.Solve(ref run, ref _face, ref _pool, ref _pool, Stale * _violation * _face.Norm);
        }
    }

    /// <summary>Where more constraints meet than fix the point, their rounding can leave a set that is empty but not provably so. This gives it an inside.</summary>
    private void Widen(ref Run run, ref Result result)
    {
        (_constraints.Slack, run.Stop, _face.Noise) = (2 * Thresholds.ConstraintNoise * _distance, Status.Optimal, Thresholds.ConstraintNoise);
        Search(ref run);
        Conclude(ref run, ref result);
    }

    private void ListWarmStart(ref Run run)
    {
        Cells<Result> warm = run.Options.WarmStart;
        for (long i = 0; warm.Exists && warm[0].Multipliers.Exists && i < Math.Min(warm[0].MultiplierCapacity, _constraints.Count); i++)
        {
            _pool.View.Count = 0;
            if (Math.Abs(warm[0].Multipliers[i]) > 0)
            {
                _constraints.Append(ref _pool, i, reversed: warm[0].Multipliers[i] < 0);
                _ = _pool.Count > 0 && _face.List(ref run, _pool, 0, 0, 1);
            }
        }
    }

    /// <summary>The point has outgrown the unit, and the shortest point of the cone is about its inverse.</summary>
    private void Rescale(ref Run run)
    {
        double factor = 1 / Thresholds.UnitFor(_face.Norm);
        _constraints.Unit /= factor;
        for (long i = 0; i < _face.Count; i++)
        {
            _face.Point(i)[_constraints.Dimension] *= factor;
            _face.Members[i].Length = _face.Point(i).Norm();
        }

        _face.Rebuild(ref run);
        _wolfe.Restart();
    }

    /// <summary>Weak duality gives the lower bound: for weights y ≥ 0, every feasible x has ‖Aᵀy‖ ‖x‖ ≥ b · y.</summary>
    private readonly void Conclude(ref Run run, ref Result result)
    {
        long dimension = _constraints.Dimension;
        Row sum = _face.Apex;
        double total = 0, offsets = 0, unit = _constraints.Unit, rounding = Thresholds.Sum(_face.Count + dimension);
        sum.Clear();
        for (long i = 0; i < _face.Count; i++)
        {
            sum.Add(_face.Point(i), _face.Members[i].Weight);
            total += _face.Members[i].Weight;
            offsets += _face.Members[i].Weight * Math.Abs(_face.Point(i)[dimension]);
        }

        double dual = sum[dimension] - (rounding * offsets), tolerance = Thresholds.Tolerance(run.Options, dimension);
        sum[dimension] = 0;
        double lower = dual > 0 ? dual / (sum.Norm() + (rounding * total)) : 0, factor = 1 / unit;
        Status otherwise = run.Stopped ? run.Stop : Status.PrecisionLimit;
        Outcome.ClaimNothing(ref result);
        (result.LowerBound, result.Hint) = (lower * unit, default);
        if (_face.Touches)
        {
            (result.Distance, result.Violation) = (double.PositiveInfinity, double.PositiveInfinity);
            result.Point.Fill(0, dimension, double.NaN);
            result.Direction.Fill(0, dimension, 0);
            run.Stop = run.Failed ? run.Stop : dual > 0 && sum.Norm() <= tolerance * total ? Status.Infeasible : otherwise;
        }
        else if (!run.Failed)
        {
            // No floating-point x need be exactly feasible, so the multipliers price what it may still violate.
            double share = -1 / (_face.Norm * _face.Direction[dimension]), norm = _point.Norm(), scale = Math.Max(total * share, norm);
            double violation = _violation + (_constraints.Slack / unit);
            double upper = !(violation <= tolerance * norm) ? double.PositiveInfinity : norm > 0 ? norm + (scale * ((violation / norm) + rounding)) : 0;
            run.Stop = upper - lower <= tolerance * scale ? Status.Optimal : Bounds.Cut(run.Options, lower * unit, upper * unit, otherwise);
            (result.Distance, result.UpperBound) = (Math.Max(norm, lower) * unit, upper * unit);
            (result.Scale, result.Violation, result.Offset) = (scale * unit, violation * unit, result.Distance / 2);
            result.PointError = Math.Sqrt(Math.Abs(upper - lower) * (upper + lower)) * unit;
            WritePoint(norm, ref result);
            factor = share * unit;
        }

        result.Multipliers.Fill(0, _constraints.Count, 0);
        for (long i = 0; i < _face.Count && result.Multipliers.Exists; i++)
        {
            (long number, long reversed) = Math.DivRem(_face.Members[i].Id, 2);
            result.Multipliers[number] += (1 - (2 * reversed)) * _face.Members[i].Weight * factor * _constraints.Inverse(number);
        }
    }

    /// <summary>The bounds, unlike the rows, can be met exactly.</summary>
    private readonly void WritePoint(double norm, ref Result result)
    {
        _point.Write(result.Direction, _constraints.Dimension, norm > 0 ? 1 / norm : 0);
        for (long j = 0; j < _constraints.Dimension; j++)
        {
            result.Point.Put(j, Math.Min(Math.Max(_point[j] * _constraints.Unit, _constraints.Lower(j)), _constraints.Upper(j)) + 0.0);
        }
    }
}
