using MinNorm.Methods.Wolfe;
using MinNorm.Shapes;

namespace MinNorm.Problems.Polyhedra;

/// <summary>
/// Finds a polyhedron's active constraints in double precision, by its dual. Each a · x ≥ b is a ray (a, b) from the
/// apex (0, −1). The cone's shortest point is a multiple of (x, −1) and its weights are the multipliers, in proportion.
/// If the cone holds the origin instead, the weights combine the constraints into 0 ≥ 1: a Farkas vector.
/// </summary>
internal struct ConeSearch
{
    /// <summary>
    /// Norm of a polyhedron's point over its working unit at which the lifted problem is rescaled to keep its digits.
    /// </summary>
    private const double StaleUnit = 16;

    /// <summary>
    /// A working set is stale once its worst violation is this share of the one that it was filled with.
    /// </summary>
    private const double Stale = 0.25;

    private Face _face;

    /// <summary>The last point that was measured, in the constraints' unit, and its slacks.</summary>
    public readonly Row Point;
    public readonly Ptr<double> Slacks;

    /// <summary>That point's worst violation in the same unit; infinite if its pass was cut short.</summary>
    public double Violation;

    /// <summary>That point's norm in the caller's unit.</summary>
    public double Distance;

    private readonly Ptr<double> _block;
    private Wolfe _wolfe;
    private Hull _workingSet;
    private Selection _tightest;
    private ConeBlocks _blocks;
    private bool _usesBlocks;

    public ConeSearch(ref Run run, in Constraints constraints)
    {
        long lifted = constraints.Dimension + 1;
        long size = WorkingSetSize(constraints.RowCount);
        _face = new Face(ref run, Geometry.Cone, lifted, long.MaxValue);
        Point = run.TakeRow(lifted);
        Slacks = run.Take<double>(constraints.Count + Lanes.Widest);
        _block = run.Take<double>(Sweep.Block);
        _workingSet = Hull.WorkingSet(ref run, size, lifted);
        _tightest = new Selection(ref run, size);
    }

    /// <summary>What turns the face's weights into the multipliers of unit normals.</summary>
    public readonly double WeightsToMultipliers =>
        -1 / (_usesBlocks ? _blocks.Shortest[_face.Dimension - 1] : _face.Norm * _face.Direction[_face.Dimension - 1]);

    /// <summary>The cone holds the origin.</summary>
    public readonly bool Touches => !_usesBlocks && _face.Touches;

    /// <summary>The number of rays with weights.</summary>
    public readonly long Count => _usesBlocks ? _blocks.Count : _face.Count;

    public static double Bytes(long count, long dimension, double rowBytes) =>
        Face.Bytes(dimension + 1, rowBytes)
        + rowBytes
        + (8.0 * (count + dimension + Sweep.Block))
        + (4 * Arena.Alignment)
        + Hull.WorkingSetBytes(WorkingSetSize(count), rowBytes)
        + Selection.Bytes(WorkingSetSize(count));

    public readonly HalfSpace Member(long i) => HalfSpace.Of(_usesBlocks ? _blocks.Id(i) : _face.Members[i].Id);

    public readonly double Weight(long i) => _usesBlocks ? _blocks.Weight(i) : _face.Members[i].Weight;

    /// <inheritdoc cref="Factorisation.SolveNormalEquations"/>
    public readonly double SolveNormalEquations(Row right, Row solution) =>
        _usesBlocks ? _blocks.SolveNormalEquations(right, solution) : _face.SolveNormalEquations(right, solution);

    /// <summary>Finds a point that is feasible to rounding by block steps, where those promise to pay.</summary>
    public bool TrySolveByBlocks(ref Run run, in Constraints constraints)
    {
        Point.Clear();
        constraints.Measure(ref run, Point, Slacks);
        if (run.Stopped || !ConeBlocks.Pays(constraints, Slacks))
        {
            return false;
        }

        _blocks = new ConeBlocks(ref run, constraints, Point, Slacks);
        if (run.TryForgetRefusal() || run.Failed || !_blocks.TrySolve(ref run))
        {
            return false;
        }

        _usesBlocks = true;
        Violation = Math.Max(-Values.Least(Slacks, constraints.Count, out _), 0);
        Distance = Point.Norm() * constraints.Unit;
        return true;
    }

    /// <summary>
    /// Steps until the point is feasible to rounding, the face touches the origin, or the caller has enough.
    /// </summary>
    public void Solve(ref Run run, ref Constraints constraints, Ptr<Result> warm)
    {
        Start(ref run, constraints, warm);
        long insertions = -1;
        while (!_face.Touches && !run.Failed)
        {
            if (_face.Norm * StaleUnit < 1 && constraints.Unit < Limits.Coordinate * _face.Norm && !run.Cancelled)
            {
                Rescale(ref run, ref constraints);
                continue;
            }

            double band = Price(ref run, constraints);
            bool isAboveCutoff =
                run.Options.UseCutoff != 0 && Distance * (1 - Thresholds.Progress) > run.Options.Cutoff;
            if (Violation <= band || insertions == _wolfe.Insertions || run.Stopped || isAboveCutoff)
            {
                return;
            }

            _workingSet.View.Count = 0;
            for (long i = 0; i < _tightest.Count; i++)
            {
                constraints.AppendRay(ref _workingSet, constraints.TighterSide(_tightest.Rows[i], Point));
            }

            insertions = _wolfe.Insertions;
            _wolfe.Solve(ref run, ref _face, new(in _workingSet), Stale * Violation * _face.Norm);
        }
    }

    private static long WorkingSetSize(long count) => Lanes.Pad(Math.Clamp(count / 16, 64, Sweep.Block));

    /// <summary>
    /// Where the origin is feasible it is the answer, and a warm start could only leave rounding error in its place.
    /// </summary>
    private void Start(ref Run run, in Constraints constraints, Ptr<Result> warm)
    {
        _usesBlocks = false;
        _face.Apex.Clear();
        _face.Apex[constraints.Dimension] = -1;
        _face.Count = 0;
        _face.Noise = Constraints.ConstraintNoise;
        Distance = Math.Max(Distance, constraints.Farthest);
        bool isWarm = warm.Exists && warm[0].Multipliers.Exists && constraints.Farthest > 0;
        for (long i = 0; isWarm && i < Math.Min(warm[0].MultiplierCapacity, constraints.Count); i++)
        {
            _workingSet.View.Count = 0;
            if (Math.Abs(warm[0].Multipliers[i]) > 0)
            {
                constraints.AppendRay(ref _workingSet, new HalfSpace(i, warm[0].Multipliers[i] < 0));
            }

            if (_workingSet.Count > 0)
            {
                _face.List(ref run, _workingSet, 0, 0, 1);
            }
        }

        _face.Rebuild(ref run);
        _wolfe.Restart();
    }

    /// <summary>
    /// Measures the face's point, and selects the tightest constraints outside the band of rounding, which it returns.
    /// </summary>
    private double Price(ref Run run, in Constraints constraints)
    {
        Point.Set(_face.Direction, -1 / _face.Direction[constraints.Dimension]);
        Point[constraints.Dimension] = 0;
        double norm = Point.Norm();
        double band = _face.Noise * norm;
        constraints.Measure(ref run, Point, Slacks);
        _tightest.Reset();
        for (long first = 0; first < constraints.Count && !run.Cancelled; first += Sweep.Block)
        {
            long count = Math.Min(Sweep.Block, constraints.Count - first);
            new Row(_block, Lanes.Pad(count)).Set(new Row(Slacks.From(first), Lanes.Pad(count)));
            _tightest.Note(Values.Least(_block, count, out long place), first + place);
            Values.HideBand(_block, count, 0, band);
            _tightest.Offer(_block, count, first);
        }

        _tightest.Close();
        Violation = run.Cancelled ? double.PositiveInfinity : Math.Max(-_tightest.Least, 0);
        Distance = norm * constraints.Unit;
        run.Passes++;
        return band;
    }

    /// <summary>The point has outgrown the unit, and the shortest point of the cone is about its inverse.</summary>
    private void Rescale(ref Run run, ref Constraints constraints)
    {
        double factor = 1 / Thresholds.UnitFor(_face.Norm);
        constraints.Unit /= factor;
        for (long i = 0; i < _face.Count; i++)
        {
            _face.Point(i)[constraints.Dimension] *= factor;
            _face.Members[i].Length = _face.Point(i).Norm();
        }

        _face.Rebuild(ref run);
        _wolfe.Restart();
    }
}
