using System.Runtime.Intrinsics;

namespace MinNorm;

/// <summary>
/// Pairs of tiny sets in up to three dimensions, one pair per lane. A lane's answer does not depend on the other lanes,
/// so neither does it on how a batch is split among threads.
/// </summary>
internal struct BundleSolver
{
    // The vectors come first, so that they are aligned if the solver is.
    private Simplices _simplices;
    private Vertex _next;
    private Two<Poses> _poses;
    private Triples _point, _pointP, _direction, _weights;
    private Lane _newestWeight, _norm, _mass, _height, _middle, _reach, _scale, _hurried;
    private Vector<long> _steps;
    private Two<Slots<Cells<Points>>> _sets;
    private bool _isPosed;

    /// <summary>The pairs added so far.</summary>
    public int Count;

    /// <summary>Fewer than eight lanes gain nothing, and a warm start is quicker alone.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool Suits(in Options options, in Points p, in Points q) =>
        Lanes.Width == Lanes.Widest && p.Dimension <= 3 && p.Count <= Bundle.Capacity && q.Count <= Bundle.Capacity
        && options.Method == Method.Auto && options.MaxIterations == 0 && !options.WarmBatch.Exists;

    /// <summary>The views must stay where they are until the answers are published.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Add(Cells<Points> p, Cells<Points> q)
    {
        _isPosed = (Count > 0 && _isPosed) || p[0].IsPosed || q[0].IsPosed;
        (_sets[0][Count], _sets[1][Count++]) = (p, q);
    }

    public void Solve(in Options options)
    {
        const int Size = 3 * Bundle.Capacity * Lanes.Widest;
        Span<double> buffer = stackalloc double[(2 * Size) + Lanes.Widest];
        Cells<double> storage = Arena.Align(Cells<double>.At(buffer[0]));
        for (int lane = Count; lane < Lanes.Width; lane++)
        {
            (_sets[0][lane], _sets[1][lane]) = (_sets[0][0], _sets[1][0]);
        }

        Bundle p = new(storage, Cells<Cells<Points>>.At(_sets[0][0])), q = new(storage.From(Size), Cells<Cells<Points>>.At(_sets[1][0]));
        Triples centreP = p.Survey(out Lane reachP), centreQ = q.Survey(out Lane reachQ);
        if (_isPosed)
        {
            for (int lane = 0; lane < 2 * Lanes.Width; lane++)
            {
                _poses[lane & 1].Read(lane >> 1, _sets[lane & 1][lane >> 1][0]);
            }

            (centreP, centreQ, reachP, reachQ) = (_poses[0].Move(centreP), _poses[1].Move(centreQ), _poses[0].Reach(reachP), _poses[1].Reach(reachQ));
        }

        (_reach, _scale) = (reachP + reachQ, Vector.MaxNative(reachP, reachQ));
        _simplices.Direction = centreP - centreQ;
        Descend(options, p, q);
        Conclude();
    }

    /// <summary>As <see cref="Finding.Publish"/>. Bad numbers and extreme scales are left to the other solvers too.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Status Publish(int lane, in Options options, ref Result result)
    {
        ref readonly Points p = ref _sets[0][lane][0], q = ref _sets[1][lane][0];
        Finding found;
        (found.Point, found.PointP, found.Direction) = (Triples.At(_point, lane), Triples.At(_pointP, lane), Triples.At(_direction, lane));
        found.Weights = Vector256.Create(Lanes.At(_newestWeight, lane), Lanes.At(_weights.X, lane), Lanes.At(_weights.Y, lane), Lanes.At(_weights.Z, lane));
        found.Rows = Vector128.Create(Rows(_simplices.A, lane), Rows(_simplices.B, lane), Rows(_simplices.C, lane), Rows(_simplices.D, lane));
        (found.Norm, found.Mass, found.Total) = (Lanes.At(_norm, lane), Lanes.At(_mass, lane), Vector256.Sum(found.Weights));
        (found.Height, found.Blur, found.Middle) = (Lanes.At(_height, lane), 0, Lanes.At(_middle, lane));
        (found.Reach, found.Scale, found.IsHurried) = (Lanes.At(_reach, lane), Lanes.At(_scale, lane), double.IsNaN(Lanes.At(_hurried, lane)));
        result.Passes = 3 + _steps[lane];
        return Thresholds.IsSafe(found.Reach) ? found.Publish(options, 1, p.Count, q.Count, p.Dimension, ref result) : Status.PrecisionLimit;
    }

    [MethodImpl(AggressiveInlining)]
    private static int Rows(in Vertex corner, int lane) => (int)BitConverter.DoubleToInt64Bits(Lanes.At(corner.Rows, lane));

    /// <summary>Finds the next corners and their heights.</summary>
    private void FindLowest(Bundle p, Bundle q)
    {
        Triples direction = _simplices.Direction;
        Triples a = p.Lowest(_isPosed ? _poses[0].Turn(direction) : direction, out Lane low, out Vector<long> rowP);
        Triples b = q.Lowest((_isPosed ? _poses[1].Turn(direction) : direction) * -Lane.One, out Lane high, out Vector<long> rowQ);
        if (_isPosed)
        {
            (a, b, high) = (_poses[0].Move(a), _poses[1].Move(b), high + direction.Dot(_poses[0].Shift - _poses[1].Shift));
        }

        (_next.Point, _next.P, _next.Rows, _height) = (a - b, a, (rowP | (rowQ << 16)).As<long, double>(), low + high);
    }

    /// <summary>A lane that has stopped keeps its direction, so the last scan measures every lane's final one.</summary>
    private void Descend(in Options options, Bundle p, Bundle q)
    {
        ref Simplices simplices = ref _simplices;
        ref Vertex next = ref _next;
        FindLowest(p, q);
        simplices.Start(ref next);
        (_steps, _hurried) = (default, default);
        Lane active = Lane.AllBitsSet;
        for (int step = 0; ; step++)
        {
            FindLowest(p, q);
            Triples edge = simplices.A.Point - next.Point;
            Lane gain = simplices.Direction.Dot(edge), square = simplices.Direction.Dot(simplices.Direction);
            active &= Vector.GreaterThan<double>(gain * Vector.Abs(gain), Thresholds.SimplexNoise * Thresholds.SimplexNoise * square * (edge.Dot(edge) + next.Point.Dot(next.Point)));
            active &= ~(next.Is(simplices.B) | next.Is(simplices.C));
            if (options.UseCutoff != 0)
            {
                Lane length = Vector.SquareRoot(square), cutoff = options.Cutoff * length, margin = Thresholds.SimplexMargin * _scale * length;
                _hurried |= active & (Vector.GreaterThan<double>(_height, cutoff + margin) | Vector.LessThanOrEqual<double>(_height + gain + margin, cutoff));
                active &= ~_hurried;
            }

            if (active.As<double, long>() == default || step == SimplexSolver.MostSteps)
            {
                return;
            }

            _steps -= active.As<double, long>();
            simplices.Insert(ref next, active);
        }
    }

    private void Conclude()
    {
        ref Simplices all = ref _simplices;
        _weights = all.Weights();
        _newestWeight = Vector.MaxNative(Lane.One - (_weights.X + _weights.Y + _weights.Z), default);
        (_point, _pointP, _mass) = (default, default, default);
        Weigh(all.A, _newestWeight);
        Weigh(all.B, _weights.X);
        Weigh(all.C, _weights.Y);
        Weigh(all.D, _weights.Z);
        Lane square = all.Direction.Dot(all.Direction), inverse = (Lane.One / Vector.SquareRoot(square)) & Vector.GreaterThan<double>(square, default);
        (_direction, _height, _norm) = (all.Direction * inverse, _height * inverse, Vector.SquareRoot(_point.Dot(_point)));
        (_mass, _middle) = (_mass + _pointP.Extent(), _direction.Dot(_pointP.Plus(_point, new Lane(-0.5))));
    }

    private void Weigh(in Vertex corner, Lane weight)
    {
        Triples point = Triples.Select(corner.Exists, corner.Point, default), p = Triples.Select(corner.Exists, corner.P, default);
        (_point, _pointP, _mass) = (_point.Plus(point, weight), _pointP.Plus(p, weight), Lanes.MulAdd(point.Extent(), weight, _mass));
    }
}
