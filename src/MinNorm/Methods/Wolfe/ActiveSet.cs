using System.Diagnostics.CodeAnalysis;
using MinNorm.Shapes;

namespace MinNorm.Methods.Wolfe;

/// <summary>
/// The general solver: Wolfe's steps on the innermost working sets, which passes over the larger sets refill until
/// nothing lies below the face.
/// </summary>
internal struct ActiveSet
{
    /// <summary>
    /// A working set is stale once its worst violation is this share of the one that it was filled with.
    /// </summary>
    private const double Stale = 0.25;

    public Face Face;
    public SeparatingPlane Plane;
    public Two<WorkingSets> Sets;
    private Wolfe _wolfe;
    private Ptr<double> _squares;
    private int _depth;

    public readonly int Sides => Face.Geometry.HullCount();

    [UnscopedRef]
    public OneOrTwo<Hull> Data => new(in Sets[0].Data, in Sets[1].Data, Sides);

    /// <summary>Takes the memory. The solver must be zero before.</summary>
    public void Plan(ref Run run, OneOrTwo<Points> sets)
    {
        long total = 0;
        long larger = 0;
        for (int side = 0; side < sets.Count; side++)
        {
            Sets[side].Plan(ref run, sets[side], side == 0 ? 1 : -1);
            total += sets[side].Count;
            larger = Math.Max(larger, sets[side].Count);
        }

        _depth = Math.Max(Sets[0].Depth, Sets[1].Depth);
        _squares = run.Take<double>(_depth > 0 ? Sweep.Block : Lanes.Pad(larger));
        Face = new Face(ref run, (Geometry)sets.Count, sets.P.Dimension, total);
        Plane = new SeparatingPlane(ref run, sets.P.Dimension);
    }

    /// <summary>Checks every number the slow way, and picks the unit that brings the input to a safe scale.</summary>
    public void Rescale(ref Run run)
    {
        double magnitude = Survey.PosedMagnitude(ref run, new(in Sets[0].Data.View, in Sets[1].Data.View, Sides));

        Plane.Restart(Thresholds.UnitFor(magnitude));
        Sets[0].Data.Factor = Plane.Unit;
        Sets[1].Data.Factor = -Plane.Unit;
    }

    /// <summary>
    /// Makes a first face from the warm start's rows, and else from the shortest sampled point of each hull.
    /// </summary>
    public void Start(ref Run run, Ptr<Result> warm)
    {
        Face.Count = 0;
        Face.Noise = Thresholds.Noise;
        Face.Direction.Clear();
        _wolfe.Restart();
        bool cold = false;
        for (int side = 0; side < Sides; side++)
        {
            ref WorkingSets sets = ref Sets[side];
            long listed = Face.Count;
            if (warm.Exists)
            {
                ListWarm(ref run, warm[0].Side(side), side);
            }

            cold |= Face.Count == listed;
            sets.Sample();
            ref Hull innermost = ref sets.Innermost;
            innermost.Square(Face.Direction, _squares);
            if (sets.Depth == 0)
            {
                Plane.Survey(innermost.View, Values.Greatest(_squares, innermost.Count));
            }

            if (Face.Count == listed)
            {
                Values.Pad(_squares, innermost.Count, double.PositiveInfinity);
                Values.Least(_squares, innermost.Count, out long shortest);
                Face.List(ref run, innermost, shortest, side, 1);
            }
        }

        if (run.Failed)
        {
            return;
        }

        Face.Rebuild(ref run);
        Plane.IsSurveyed = _depth == 0;
        run.Passes += _depth == 0 ? 1 : 0;
        if (cold && _depth > 0 && run.Options.Method == Method.Auto)
        {
            Descend(ref run, 1, 0);
        }
    }

    /// <summary>Solves the whole problem from the present face, and leaves the best lower bound in the plane.</summary>
    public void Solve(ref Run run)
    {
        OneOrTwo<Hull> data = Data;
        while (!(Plane.IsSurveyed && (Face.Touches || !Plane.IsSafe)) && !run.Cancelled && !run.Failed)
        {
            double violation = 0;
            double lowest = _depth == 0 ? _wolfe.Price(ref run, Face, data) : Pass(ref run, 0, out violation);
            if (_depth > 0 && run.Cancelled)
            {
                return;
            }

            run.Passes++;
            Plane.IsSurveyed = true;
            Plane.Note(Face.Direction, lowest);
            if (!Plane.IsSafe || Face.Touches || Plane.Suffices(run.Options, Face.Norm))
            {
                return;
            }

            bool hasMoved = _depth == 0 ? _wolfe.Step(ref run, ref Face, data, 0) : Refill(ref run, 0, violation);
            if (!hasMoved)
            {
                return;
            }
        }
    }

    /// <summary>A pass that only surveys the data.</summary>
    public void EnsureSurveyed(ref Run run)
    {
        if (!Plane.IsSurveyed)
        {
            Pass(ref run, 0, out _);
            run.Passes++;
            Plane.IsSurveyed = !run.Cancelled;
        }
    }

    /// <summary>Solves the working sets from one depth down.</summary>
    private void Descend(ref Run run, int depth, double enough)
    {
        if (depth == _depth)
        {
            _wolfe.Solve(ref run, ref Face, new(in Sets[0].Innermost, in Sets[1].Innermost, Sides), enough);
            return;
        }

        bool moved = true;
        while (moved && !Face.Touches && !run.Stopped)
        {
            Pass(ref run, depth, out double violation);
            moved = !run.Cancelled && Refill(ref run, depth, violation);
        }
    }

    /// <summary>
    /// Measures the sets at a depth. Returns their least height, and how far their worst point lies below the face.
    /// </summary>
    private double Pass(ref Run run, int depth, out double violation)
    {
        double sum = 0;
        violation = 0;
        for (int side = 0; side < Sides; side++)
        {
            ref WorkingSets sets = ref Sets[side];
            bool surveys = depth == 0 && !Plane.IsSurveyed && sets.Depth > 0;
            double level = Face.Level(side);
            double lowest = sets.Lowest(ref run, OwnDepth(sets, depth), Face, level, surveys);
            if (surveys && !run.Cancelled)
            {
                Plane.Survey(sets.Data.View, sets.GreatestSquare);
            }

            sum += lowest;
            violation = Math.Max(violation, level - lowest);
        }

        return sum;
    }

    /// <summary>Hands the lowest points at a depth down and solves there. Returns whether the face moved.</summary>
    private bool Refill(ref Run run, int depth, double violation)
    {
        long before = _wolfe.Insertions;
        if (violation > Face.Band && !run.Stopped)
        {
            for (int side = 0; side < Sides; side++)
            {
                Sets[side].Refill(OwnDepth(Sets[side], depth));
            }

            Descend(ref run, depth + 1, Stale * violation);
        }

        return _wolfe.Insertions > before;
    }

    /// <summary>
    /// The two hulls' innermost sets count as equally deep. A hull with fewer working sets shows its data at the depths
    /// above.
    /// </summary>
    private readonly int OwnDepth(in WorkingSets sets, int depth) => Math.Max(0, depth - _depth + sets.Depth);

    /// <summary>Lists the rows of a warm start that exist, leaving room for the other hull.</summary>
    private void ListWarm(ref Run run, in Support support, int side)
    {
        ref Hull data = ref Sets[side].Data;
        long count = support.Indices.Exists ? Math.Min(support.Count, support.Capacity) : 0;
        for (long i = 0; i < count && Face.Count + Sides - side <= Face.Most; i++)
        {
            long row = data.RowOf(support.Indices[i]);
            if (row >= 0)
            {
                Face.List(ref run, data, row, side, 1.0 / count);
            }
        }
    }
}
