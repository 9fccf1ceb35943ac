using MinNorm.Methods.Pivoting;
using MinNorm.Shapes;

namespace MinNorm.Problems.Polyhedra;

/// <summary>
/// The cone of <see cref="ConeSearch"/> by block steps, for polyhedra with many active constraints. It gives up on an
/// empty set and on whatever its products cannot resolve.
/// </summary>
internal struct ConeBlocks : IPivotedProblem
{
    /// <summary>The dimension from which blocks can pay, and the constraints that the origin must break.</summary>
    public const long LeastDimension = 160;
    private const long LeastBroken = 96;

    /// <summary>The shortest point of the cone.</summary>
    public readonly Row Shortest;

    private readonly Ptr<Constraints> _constraints;
    private readonly Row _point;
    private readonly Ptr<double> _slacks;
    private readonly Ptr<Ranked> _broken;

    /// <summary>For each side of each constraint, whether its ray is in the working set.</summary>
    private readonly Ptr<bool> _isListed;
    private Hull _rays;
    private Pivoting<double> _pivoting;
    private GramBuilder<double> _gram;

    /// <summary>It starts from the origin and its slacks, and leaves both at the answer.</summary>
    public ConeBlocks(ref Run run, in Constraints constraints, Row point, Ptr<double> slacks)
    {
        _constraints = Ptr<Constraints>.At(constraints);
        _point = point;
        _slacks = slacks;
        long lifted = constraints.Dimension + 1;
        long capacity = Capacity(constraints.RowCount, constraints.Dimension);
        Shortest = run.TakeRow(lifted);
        _broken = run.Take<Ranked>(constraints.Count);
        _isListed = run.Take<bool>(2 * constraints.Count);
        _rays = Hull.WorkingSet(ref run, capacity, lifted);
        _pivoting = new Pivoting<double>(ref run, Geometry.Cone, capacity, constraints.Dimension);
        _gram = new GramBuilder<double>(
            ref run,
            new Stack(_rays.View with { Count = capacity }),
            default,
            _pivoting.Products,
            capacity
        );
    }

    public readonly long Count => _pivoting.FreeCount;

    public readonly double Band => Math.Max(Noise, Thresholds.DoublePivot * Error) * Depth;

    /// <summary>The shortest point is this times (x, −1).</summary>
    private readonly double Depth => -Shortest[_constraints[0].Dimension];

    /// <summary>The violation that is rounding error, and the greatest error of a slack in the working set.</summary>
    private readonly double Noise => Constraints.ConstraintNoise * _point.Norm();
    private readonly double Error => _pivoting.GreatestError() / Depth;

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

    /// <summary>Goes on until the point is feasible to rounding.</summary>
    public bool TrySolve(ref Run run)
    {
        _isListed.Fill(0, 2 * _constraints[0].Count, false);
        Shortest.Clear();
        Shortest[_constraints[0].Dimension] = -1;
        Extend(ref run, ListBroken());
        return Rounds.TrySolve(ref run, ref _pivoting, ref this);
    }

    public readonly Reading Measure(ref Run run)
    {
        TakeChanges();
        if (!(Depth > Thresholds.SinglePivot))
        {
            return Reading.Failed;
        }

        _point.Set(Shortest, 1 / Depth);
        _point[_constraints[0].Dimension] = 0;
        _constraints[0].Measure(ref run, _point, _slacks);
        run.Passes++;
        NoteHeights(0);
        return run.Stopped ? Reading.Failed : new Reading(Error, ListBroken());
    }

    public readonly bool Accepts(in Options options, Reading reading, bool hasStalled) =>
        reading.Below == 0 && reading.Error <= Noise;

    public void Extend(ref Run run, long below)
    {
        Ranked.Sort(_broken, below);
        long known = _rays.Count;
        long most = Math.Min(3 * Math.Max(Count, LeastBroken), _pivoting.Capacity - known);
        for (long k = 0; k < Math.Min(below, most); k++)
        {
            _isListed[_broken[k].Row] = true;
            _pivoting.Candidates[_rays.Count] = default;
            _constraints[0].AppendRay(ref _rays, HalfSpace.Of(_broken[k].Row));
        }

        double constant = 0;
        _pivoting.Count = _rays.Count;
        if (_rays.Count > known)
        {
            _gram.Extend(ref run, known, _rays.Count, ref constant);
        }

        NoteHeights(known);
    }

    private static long Capacity(long rowCount, long dimension) => Math.Min(rowCount + dimension, 3 * dimension);

    /// <summary>Lists the broken constraints that are new to the working set, and returns how many.</summary>
    private readonly long ListBroken()
    {
        long count = 0;
        double noise = Noise;
        for (long number = 0; number < _constraints[0].Count; number++)
        {
            if (_slacks[number] < -noise)
            {
                long id = _constraints[0].TighterSide(number, _point).Id;
                _broken[count] = new Ranked(_slacks[number], id);
                count += _isListed[id] ? 0 : 1;
            }
        }

        return count;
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

    private readonly void NoteHeights(long first)
    {
        for (long i = first; i < _pivoting.Count; i++)
        {
            _pivoting.Candidates[i].Excess = Shortest.Dot(_rays.RowAt(i));
        }
    }
}
