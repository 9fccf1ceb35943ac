using MinNorm.Methods.Pivoting;
using MinNorm.Shapes;

namespace MinNorm.Problems.Polyhedra;

/// <summary>
/// The cone of <see cref="ConeSearch"/> by block steps, for polyhedra with many active constraints. It gives up on an
/// empty set and on whatever its products cannot resolve.
/// </summary>
internal struct ConeBlocks
{
    /// <summary>The dimension from which blocks can pay, and the constraints that the origin must break.</summary>
    public const long LeastDimension = 160;
    private const long LeastBroken = 96;

    private const int MostRounds = 24;

    /// <summary>The shortest point of the cone.</summary>
    public readonly Row Shortest;

    private readonly long _capacity;
    private readonly Ptr<Ranked> _broken;

    /// <summary>For each side of each constraint, whether its ray is in the working set.</summary>
    private readonly Ptr<bool> _isListed;
    private Hull _rays;
    private Pivoting<double> _pivoting;
    private GramBuilder<double> _gram;

    public ConeBlocks(ref Run run, in Constraints constraints)
    {
        long lifted = constraints.Dimension + 1;
        _capacity = Capacity(constraints.RowCount, constraints.Dimension);
        Shortest = run.TakeRow(lifted);
        _broken = run.Take<Ranked>(constraints.Count);
        _isListed = run.Take<bool>(2 * constraints.Count);
        _rays = Hull.WorkingSet(ref run, _capacity, lifted);
        _pivoting = new Pivoting<double>(ref run, Geometry.Cone, _capacity, constraints.Dimension);
        _gram = new GramBuilder<double>(
            ref run,
            new Stack(_rays.View with { Count = _capacity }),
            default,
            _pivoting.Products,
            _capacity
        );
    }

    public readonly long Count => _pivoting.FreeCount;

    public static double Bytes(long count, long dimension, double rowBytes, int workers) =>
        dimension < LeastDimension
            ? 0
            : Hull.WorkingSetBytes(Capacity(count, dimension), rowBytes)
                + Pivoting<double>.Bytes(Capacity(count, dimension), dimension)
                + GramBuilder<double>.Bytes(Capacity(count, dimension), dimension + Lanes.Widest, workers)
                + (24.0 * (count + dimension))
                + (2 * rowBytes);

    /// <summary>Whether the slacks at the origin promise enough active constraints.</summary>
    public static bool Pays(in Constraints constraints, Ptr<double> slacks) =>
        Values.CountBelow(slacks, constraints.Count, 0) >= LeastBroken;

    public readonly long Id(long member) => _rays.Ids[_pivoting.Free[member]];

    public readonly double Weight(long member) => _pivoting.Candidates[_pivoting.Free[member]].Weight;

    /// <summary>
    /// Solves the members' normal equations, and returns the product of the solution and the right side.
    /// </summary>
    public readonly unsafe double SolveNormalEquations(Row right, Row solution)
    {
        _pivoting.SolveFree(right.Data, solution.Data);
        double square = 0;
        for (long i = 0; i < Count; i++)
        {
            square += right[i] * solution[i];
        }

        return Math.Abs(square);
    }

    /// <summary>
    /// Goes on from the origin and its slacks until the point is feasible to rounding, and leaves both at that point.
    /// </summary>
    public bool TrySolve(ref Run run, in Constraints constraints, Row point, Ptr<double> slacks)
    {
        _isListed.Fill(0, 2 * constraints.Count, false);
        double error = double.PositiveInfinity;
        Shortest.Clear();
        Shortest[constraints.Dimension] = -1;
        for (int round = 0; round < MostRounds && !run.Stopped; round++)
        {
            double band = Constraints.ConstraintNoise * point.Norm();
            long added = Enlist(ref run, constraints, point, slacks, band);
            double earlierError = error;
            error = NoteHeights() / -Shortest[constraints.Dimension];
            if (added == 0 && (error <= band || !(error < earlierError / 4)))
            {
                return error <= band;
            }

            if (
                !_pivoting.TrySolve(
                    ref run,
                    Math.Max(band, Thresholds.DoublePivot * error) * -Shortest[constraints.Dimension]
                )
            )
            {
                return false;
            }

            TakeChanges();
            if (!(-Shortest[constraints.Dimension] > Thresholds.SinglePivot))
            {
                return false;
            }

            point.Set(Shortest, -1 / Shortest[constraints.Dimension]);
            point[constraints.Dimension] = 0;
            constraints.Measure(ref run, point, slacks);
            run.Passes++;
        }

        return false;
    }

    private static long Capacity(long rowCount, long dimension) => Math.Min(rowCount + dimension, 3 * dimension);

    /// <summary>Adds the most broken constraints that are new to the working set, and returns how many.</summary>
    private long Enlist(ref Run run, in Constraints constraints, Row point, Ptr<double> slacks, double band)
    {
        long count = 0;
        for (long number = 0; number < constraints.Count; number++)
        {
            if (slacks[number] < -band)
            {
                long id = constraints.TighterSide(number, point).Id;
                _broken[count] = new Ranked(slacks[number], id);
                count += _isListed[id] ? 0 : 1;
            }
        }

        Ranked.Sort(_broken, count);
        long known = _rays.Count;
        long most = Math.Min(3 * Math.Max(Count, LeastBroken), _capacity - known);
        for (long k = 0; k < Math.Min(count, most); k++)
        {
            _isListed[_broken[k].Row] = true;
            _pivoting.Candidates[_rays.Count] = default;
            constraints.AppendRay(ref _rays, HalfSpace.Of(_broken[k].Row));
        }

        double constant = 0;
        _pivoting.Count = _rays.Count;
        if (_rays.Count > known)
        {
            _gram.Extend(ref run, known, _rays.Count, ref constant);
        }

        return _rays.Count - known;
    }

    /// <summary>
    /// Takes the pivoting's changes. The shortest point is updated and not formed again, so that refining can bring its
    /// error below the rounding of the rays.
    /// </summary>
    private readonly void TakeChanges()
    {
        for (long i = 0; i < _pivoting.Count; i++)
        {
            ref Candidate ray = ref _pivoting.Candidates[i];
            ray.Weight += ray.Change;
            if (ray.Change != 0)
            {
                Shortest.Add(_rays.RowAt(i), ray.Change);
            }
        }
    }

    /// <summary>Gives each ray its height, and returns the greatest that is wrong.</summary>
    private readonly double NoteHeights()
    {
        double worst = 0;
        for (long i = 0; i < _pivoting.Count; i++)
        {
            ref Candidate ray = ref _pivoting.Candidates[i];
            ray.Excess = Shortest.Dot(_rays.RowAt(i));
            worst = Math.Max(worst, ray.IsFree ? Math.Abs(ray.Excess) : -ray.Excess);
        }

        return worst;
    }
}
