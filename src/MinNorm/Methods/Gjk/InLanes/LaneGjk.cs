using System.Runtime.Intrinsics;

namespace MinNorm.Methods.Gjk.InLanes;

/// <summary>
/// GJK for pairs of tiny sets in up to three dimensions, one pair per lane. A lane's answer does not depend on the
/// other lanes, so neither does it on how a batch is split among threads.
/// </summary>
internal struct LaneGjk
{
    // The vectors come first, so that they are aligned if the solver is.
    private LaneSimplex _simplex;
    private LaneVertex _next;
    private Two<LanePoses> _poses;
    private Vec3Lanes _point;
    private Vec3Lanes _pointP;
    private Vec3Lanes _direction;
    private Vec3Lanes _weights;
    private Lane _newestWeight;
    private Lane _norm;
    private Lane _mass;
    private Lane _height;
    private Lane _middle;
    private Lane _reach;
    private Lane _scale;
    private Lane _stoppedEarly;
    private Vector<long> _steps;
    private Two<Slots<Ptr<Points>>> _sets;
    private bool _isPosed;

    /// <summary>The pairs added so far.</summary>
    public int Count;

    /// <summary>The views must stay where they are until the answers are published.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Add(Ptr<Points> p, Ptr<Points> q)
    {
        _isPosed = (Count > 0 && _isPosed) || p[0].IsPosed || q[0].IsPosed;
        _sets[0][Count] = p;
        _sets[1][Count] = q;
        Count++;
    }

    public void Solve(in Options options)
    {
        const int Size = 3 * LaneShapes.Capacity * Lanes.Widest;
        Span<double> buffer = stackalloc double[(2 * Size) + Lanes.Widest];
        Ptr<double> storage = Arena.Align(Ptr<double>.At(buffer[0]));
        for (int lane = Count; lane < Lanes.Width; lane++)
        {
            _sets[0][lane] = _sets[0][0];
            _sets[1][lane] = _sets[1][0];
        }

        LaneShapes p = new(storage, Ptr<Ptr<Points>>.At(_sets[0][0]));
        LaneShapes q = new(storage.From(Size), Ptr<Ptr<Points>>.At(_sets[1][0]));
        Vec3Lanes centreP = p.Survey(out Lane scaleP);
        Vec3Lanes centreQ = q.Survey(out Lane scaleQ);
        if (_isPosed)
        {
            for (int lane = 0; lane < Lanes.Width; lane++)
            {
                _poses[0].Read(lane, _sets[0][lane][0]);
                _poses[1].Read(lane, _sets[1][lane][0]);
            }

            centreP = _poses[0].Move(centreP);
            centreQ = _poses[1].Move(centreQ);
            scaleP = _poses[0].Scale(scaleP);
            scaleQ = _poses[1].Scale(scaleQ);
        }

        _reach = scaleP + scaleQ;
        _scale = Vector.MaxNative(scaleP, scaleQ);
        _simplex.Direction = centreP - centreQ;
        Descend(options, p, q);
        Conclude();
    }

    /// <summary>
    /// As <see cref="SimplexCertificate.Publish"/>. Bad numbers and extreme scales are left to the other solvers too.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Outcome Publish(int lane, in Options options, ref Result result)
    {
        ref readonly Points p = ref _sets[0][lane][0];
        ref readonly Points q = ref _sets[1][lane][0];
        SimplexCertificate certificate;
        certificate.Point = Vec3Lanes.At(_point, lane);
        certificate.PointP = Vec3Lanes.At(_pointP, lane);
        certificate.Direction = Vec3Lanes.At(_direction, lane);
        certificate.Weights = Vector256.Create(
            Lanes.At(_newestWeight, lane),
            Lanes.At(_weights.X, lane),
            Lanes.At(_weights.Y, lane),
            Lanes.At(_weights.Z, lane)
        );
        certificate.Rows = Vector256.Create(
            Rows(_simplex.A, lane),
            Rows(_simplex.B, lane),
            Rows(_simplex.C, lane),
            Rows(_simplex.D, lane)
        );
        certificate.Norm = Lanes.At(_norm, lane);
        certificate.Mass = Lanes.At(_mass, lane);
        certificate.Total = Vector256.Sum(certificate.Weights);
        certificate.Height = Lanes.At(_height, lane);
        certificate.Blur = 0;
        certificate.Middle = Lanes.At(_middle, lane);
        certificate.Reach = Lanes.At(_reach, lane);
        certificate.Scale = Lanes.At(_scale, lane);
        certificate.HasStoppedEarly = double.IsNaN(Lanes.At(_stoppedEarly, lane));
        result.Passes = 3 + _steps[lane];
        return Thresholds.IsSafe(certificate.Reach)
            ? certificate.Publish(options, 1, p.Count, q.Count, p.Dimension, ref result)
            : Outcome.FallBack;
    }

    [MethodImpl(AggressiveInlining)]
    private static long Rows(in LaneVertex vertex, int lane) =>
        BitConverter.DoubleToInt64Bits(Lanes.At(vertex.Rows, lane));

    /// <summary>Finds the next vertices and their heights.</summary>
    private void FindLowest(LaneShapes p, LaneShapes q)
    {
        Vec3Lanes direction = _simplex.Direction;
        Vec3Lanes a = p.Lowest(_isPosed ? _poses[0].Turn(direction) : direction, out Lane low, out Vector<long> rowP);
        Vec3Lanes b = q.Lowest(
            (_isPosed ? _poses[1].Turn(direction) : direction) * -Lane.One,
            out Lane high,
            out Vector<long> rowQ
        );
        if (_isPosed)
        {
            a = _poses[0].Move(a);
            b = _poses[1].Move(b);
            high = high + direction.Dot(_poses[0].Shift - _poses[1].Shift);
        }

        _next.Point = a - b;
        _next.P = a;
        _next.Rows = (rowP | (rowQ << 32)).As<long, double>();
        _height = low + high;
    }

    /// <summary>
    /// A lane that has stopped keeps its direction, so the last scan measures every lane's final one.
    /// </summary>
    private void Descend(in Options options, LaneShapes p, LaneShapes q)
    {
        ref LaneSimplex simplex = ref _simplex;
        ref LaneVertex next = ref _next;
        FindLowest(p, q);
        simplex.Start(ref next);
        _steps = default;
        _stoppedEarly = default;
        Lane active = Lane.AllBitsSet;
        for (int step = 0; ; step++)
        {
            FindLowest(p, q);
            Vec3Lanes edge = simplex.A.Point - next.Point;
            Lane gain = simplex.Direction.Dot(edge);
            Lane square = simplex.Direction.Dot(simplex.Direction);
            active &= Vector.GreaterThan<double>(
                gain * Vector.Abs(gain),
                Thresholds.SimplexNoise
                    * Thresholds.SimplexNoise
                    * square
                    * (edge.Dot(edge) + next.Point.Dot(next.Point))
            );
            active &= ~(next.Is(simplex.B) | next.Is(simplex.C));
            if (options.UseCutoff != 0)
            {
                Lane length = Vector.SquareRoot(square);
                Lane cutoff = options.Cutoff * length;
                Lane margin = GjkLoop.SimplexMargin * _scale * length;
                _stoppedEarly |=
                    active
                    & (
                        Vector.GreaterThan<double>(_height, cutoff + margin)
                        | Vector.LessThanOrEqual<double>(_height + gain + margin, cutoff)
                    );
                active &= ~_stoppedEarly;
            }

            if (active.As<double, long>() == default || step == GjkLoop.MostSteps)
            {
                return;
            }

            _steps -= active.As<double, long>();
            if (step == 0)
            {
                simplex.InsertSecond(ref next, active);
            }
            else
            {
                simplex.Insert(ref next, active);
            }
        }
    }

    private void Conclude()
    {
        ref LaneSimplex all = ref _simplex;
        _weights = all.Weights();
        _newestWeight = Vector.MaxNative(Lane.One - (_weights.X + _weights.Y + _weights.Z), default);
        _point = default;
        _pointP = default;
        _mass = default;
        Weigh(all.A, _newestWeight);
        Weigh(all.B, _weights.X);
        Weigh(all.C, _weights.Y);
        Weigh(all.D, _weights.Z);
        Lane square = all.Direction.Dot(all.Direction);
        Lane inverse = (Lane.One / Vector.SquareRoot(square)) & Vector.GreaterThan<double>(square, default);
        _direction = all.Direction * inverse;
        _height = _height * inverse;
        _norm = Vector.SquareRoot(_point.Dot(_point));
        _mass = _mass + _pointP.Extent();
        _middle = _direction.Dot(_pointP.Plus(_point, new Lane(-0.5)));
    }

    private void Weigh(in LaneVertex vertex, Lane weight)
    {
        Vec3Lanes point = Vec3Lanes.Select(vertex.Exists, vertex.Point, default);
        Vec3Lanes p = Vec3Lanes.Select(vertex.Exists, vertex.P, default);
        _point = _point.Plus(point, weight);
        _pointP = _pointP.Plus(p, weight);
        _mass = Lanes.MulAdd(point.Extent(), weight, _mass);
    }
}
