using System.Runtime.Intrinsics;
using MinNorm.Methods.Gjk;
using MinNorm.Shapes;
using static MinNorm.Numerics.Quads;

namespace MinNorm.Methods.Curves;

/// <summary>
/// Newton's method for a direction u along which the lowest point of P − Q lies on the line through u. That is the answer if the
/// shapes are apart, and a local answer if they overlap. It only guesses: a certificate or a proof of depth follows.
/// </summary>
/// <remarks>
/// Near u the lowest points are x + Σ λₘ Eₘ − H t, for a turn t of the direction, the edges Eₘ of the <see cref="Feature"/>, and
/// the matrix H of the ellipsoids' radii of curvature. A step solves
/// <code>
///   Eₘ · (u + t) = 0                     every edge is level
///   x + Σ λₘ Eₘ − H t = d (u + t)        the point lies along the direction, at its height d
/// </code>
/// in a frame whose first tangent runs along the first edge. A row enters when it is lower than the feature, and leaves when its
/// weight runs out.
/// </remarks>
internal struct Tangency
{
    /// <summary>Squared radians: a step this short leaves an error of about as much, over the reach.</summary>
    public const double ToRounding = 1.0 / (1L << 46);

    /// <summary>Radians by which a step may turn the direction, or a point on its ellipsoid.</summary>
    private const double MostTurn = 0.5;

    /// <summary>
    /// Squared radians, under which a step that is half as long as the one before shows convergence; and
    /// from which one is among the longest.
    /// </summary>
    private const double Converging = 1.0 / 16;
    private const double LongStep = 0.99 * MostTurn * MostTurn;

    /// <summary>The sine of the angle to a disc's axis under which its flat side is tried.</summary>
    private const double NearAxis = 0.25;

    /// <summary>
    /// Curvature over depth, or the sine of the angle between two edges, under which the directions nearly form a ring.
    /// </summary>
    private const double Soft = 1.0 / 64;

    public Two<Bulge> Bulges;
    public Feature Feature;

    /// <summary>The unit vector from Q towards P.</summary>
    public Quad Direction;

    /// <summary>
    /// After a solve: the least height of P − Q along it, and the most by which the shapes blurred that.
    /// </summary>
    public double Height;
    public double Blur;

    /// <summary>The side whose disc is touched on its flat, or -1.</summary>
    public int FlatSide;

    public long Steps;
    public long Dimension;

    /// <summary>Radii will move the points along the direction, so the two must agree as well as the bounds do.</summary>
    public bool IsRounded;

    /// <summary>A length that is rounding error.</summary>
    private double _noise;

    /// <summary>The first two tangents, and how each moves each side's point on its ball.</summary>
    private Two<Quad> _tangents;
    private Two<Two<Quad>> _moves;
    private double _first;
    private double _second;

    [MethodImpl(AggressiveInlining)]
    public void Start(long dimension, double reach, bool isRounded)
    {
        Dimension = dimension;
        IsRounded = isRounded;
        Steps = 0;
        _noise = 16 * Thresholds.Roundoff * reach;
    }

    /// <summary>
    /// Starts from a direction, and from up to three likely vertices as <see cref="VertexRows"/> has them. Returns
    /// whether a step has become as short as asked, with no row below the feature. Against the most steps, one that
    /// converges does not count, and one of the longest counts twice.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public bool TrySolve<TP, TQ>(
        ref MinkowskiDifference<TP, TQ> shapes,
        Quad start,
        Vector256<long> likely,
        double closeness,
        int mostSteps
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        Direction = Unit(start);
        FlatSide = -1;
        int flatsToTry = Dimension < 3 ? 0 : (Bulges[0].IsFlat ? 1 : 0) | (Bulges[1].IsFlat ? 2 : 0);
        bool hasSettled = false;
        double before = 1;
        for (int step = 0; step < mostSteps; step++, Steps++)
        {
            shapes.Lowest(new Direction3(Direction), out SupportPoint p, out SupportPoint q);
            if (step == 0)
            {
                Anchor(ref shapes, p.Row, q.Row);
                AddLikely(ref shapes, likely);
            }

            if (!hasSettled)
            {
                Bulges[0].Face(Direction);
                Bulges[1].Face(Direction);
            }

            bool hasGrown = TryAdd(ref shapes.P, 0, p.Row) | TryAdd(ref shapes.Q, 1, q.Row);
            if (hasSettled && !hasGrown)
            {
                Height = shapes.Height(Direction, p.Height, q.Height, out Blur);
                return true;
            }

            for (int side = 0; side < 2; side++)
            {
                if (
                    (flatsToTry >> side & 1) != 0
                    && NearAxis * Bulges[side].LongestAxis * Bulges[side].InverseWidth > 1
                )
                {
                    flatsToTry ^= 1 << side;
                    if (TryFlat(ref shapes, side))
                    {
                        return true;
                    }
                }
            }

            double change = Step();
            mostSteps += change < double.MinNative(Converging, before / 4) ? 1 : 0;
            mostSteps -= change > LongStep ? 1 : 0;
            before = change;
            hasSettled = change <= closeness;
            if (hasSettled)
            {
                Direction = Unit(Direction);
                MovePoints();
            }
            else if (double.IsNaN(change))
            {
                return false;
            }
        }

        return false;
    }

    /// <summary>One side's point of the sum, and the factor on its ellipsoid.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Quad PointOf(int side, out double scale)
    {
        Quad centre = Feature.Anchors[side];
        scale = Bulges[side].ScaleAt(Feature.AnchorRows[side]);
        for (int i = Feature.First; i < Feature.Count; i++)
        {
            double weight = Feature.Edges[i].Side == side ? Feature.Edges[i].Weight : 0;
            centre = Plus(centre, Feature.Edges[i].Span, weight);
            scale += weight * Feature.Edges[i].Taper;
        }

        return Plus(centre, Bulges[side].Point, -scale);
    }

    /// <summary>An edge between lowest points, which a cone's taper bends away from its axis.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Quad EdgeAt(int edge)
    {
        ref readonly Feature.Edge own = ref Feature.Edges[edge];
        return Plus(own.Span, Bulges[own.Side].Point, -own.Taper);
    }

    /// <summary>Two unit vectors across the direction, the first of them along the first edge.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly (Quad First, Quad Second) Tangents()
    {
        Quad second = Unit(Cross(Direction, Feature.Count > 0 ? EdgeAt(0) : Aside(Direction)));
        return (Cross(second, Direction), second);
    }

    [MethodImpl(AggressiveInlining)]
    private static Quad CentreOf<TShape>(ref TShape shape, int side, long row)
        where TShape : struct, IShape
    {
        shape.TryGetVertex((int)row, out Vec3Quad centre);
        return side == 0 ? centre.Packed : -centre.Packed;
    }

    [MethodImpl(AggressiveInlining)]
    private void Anchor<TP, TQ>(ref MinkowskiDifference<TP, TQ> shapes, long rowP, long rowQ)
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        Feature.Clear(Dimension);
        (Feature.AnchorRows[0], Feature.AnchorRows[1]) = (rowP, rowQ);
        Feature.Anchors[0] = CentreOf(ref shapes.P, 0, rowP);
        Feature.Anchors[1] = CentreOf(ref shapes.Q, 1, rowQ);
    }

    [MethodImpl(AggressiveInlining)]
    private void AddLikely<TP, TQ>(ref MinkowskiDifference<TP, TQ> shapes, Vector256<long> likely)
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        for (int lane = 0; lane < 3; lane++)
        {
            long rows = Unsafe.Add(ref Unsafe.As<Vector256<long>, long>(ref likely), lane);
            if (rows != VertexRows.None && Feature.Count < 2 && !Feature.Has(0, (uint)rows))
            {
                Add(ref shapes.P, 0, (uint)rows);
            }

            if (rows != VertexRows.None && Feature.Count < 2 && !Feature.Has(1, rows >>> 32))
            {
                Add(ref shapes.Q, 1, rows >>> 32);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Add<TShape>(ref TShape shape, int side, long row)
        where TShape : struct, IShape =>
        Feature.Add(
            side,
            row,
            CentreOf(ref shape, side, row),
            Bulges[side].ScaleAt(row) - Bulges[side].ScaleAt(Feature.AnchorRows[side])
        );

    /// <summary>
    /// Takes in a side's lowest row, if that is new and lower than the feature by more than rounding.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private bool TryAdd<TShape>(ref TShape shape, int side, long row)
        where TShape : struct, IShape
    {
        if (Feature.Has(side, row) || Feature.Count == 3)
        {
            return !Feature.Has(side, row);
        }

        Add(ref shape, side, row);
        bool isLower = Dot(EdgeAt(Feature.Count - 1), Direction) < -_noise;
        Feature.Count -= isLower ? 0 : 1;
        return isLower;
    }

    /// <summary>Tries the disc's own normal. The other shape's lowest point along it must lie over the disc.</summary>
    [MethodImpl(NoInlining)]
    private bool TryFlat<TP, TQ>(ref MinkowskiDifference<TP, TQ> shapes, int side)
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        Bulge disc = Bulges[side];
        Bulge other = Bulges[1 - side];
        int flat = BitOperations.TrailingZeroCount(~Positive(disc.Shape.SemiAxes));
        Quad normal = disc.NormalTo(flat);
        double area = Math.CopySign(Length(normal), Dot(normal, Direction));
        normal /= area;
        shapes.Lowest(new Direction3(normal), out SupportPoint p, out SupportPoint q);
        other.Face(normal);
        Quad centres = CentreOf(ref shapes.P, 0, p.Row) + CentreOf(ref shapes.Q, 1, q.Row);
        Quad across = Cross(normal, Plus(centres, other.Point, -other.ScaleAt(side == 0 ? q.Row : p.Row))) / area;
        (int next, int last) = ((flat + 1) % 3, (flat + 2) % 3);
        Quad inBall =
            (Vector256.Create(Dot(across, disc.Column(last))) & Mask(1 << next))
            - (Vector256.Create(Dot(across, disc.Column(next))) & Mask(1 << last));
        if (!(Dot(inBall, inBall) <= 1) || disc.ScaleAt(side == 0 ? p.Row : q.Row) == 0)
        {
            return false;
        }

        Anchor(ref shapes, p.Row, q.Row);
        Bulges[side].MoveTo(inBall);
        Bulges[1 - side] = other;
        (Direction, FlatSide) = (normal, side);
        Height = shapes.Height(normal, p.Height, q.Height, out Blur);
        return true;
    }

    /// <summary>
    /// Turns the direction and moves the weights. Returns the greatest squared turn, of the direction or on a ball.
    /// </summary>
    [MethodImpl(NoInlining)]
    private double Step()
    {
        while (!TrySolveModel()) { }

        double inverse = InverseRoot(1 + (_first * _first) + (_second * _second));
        Direction = Plus(Plus(Direction, _tangents[0], _first), _tangents[1], _second) * inverse;
        return SquaredTurn(_first, _second);
    }

    /// <summary>
    /// Moves the points to first order too. Near a disc's axis the direction is too coarse to tell them.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private void MovePoints()
    {
        for (int side = 0; side < 2; side++)
        {
            if (Bulges[side].Exists)
            {
                Quad moved = Plus(Plus(Bulges[side].InBall, _moves[side][0], _first), _moves[side][1], _second);
                Bulges[side].MoveTo(moved * InverseRoot(Dot(moved, moved) + Curved.Tiny));
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private readonly double SquaredTurn(double first, double second)
    {
        Quad onP = Plus(_moves[0][0] * first, _moves[0][1], second);
        Quad onQ = Plus(_moves[1][0] * first, _moves[1][1], second);
        return Math.Max((first * first) + (second * second), Sum(Plus(onP * onP, onQ * onQ, 1)));
    }

    /// <summary>Finds the turn and the weights of one step. Returns false if a row has left instead.</summary>
    [MethodImpl(AggressiveInlining)]
    private bool TrySolveModel()
    {
        Quad u = Direction;
        (Quad g1, Quad g2) = Tangents();
        (_tangents[0], _tangents[1]) = (g1, g2);
        Quad x = PointOf(0, out double scaleP) + PointOf(1, out double scaleQ);
        Quad curvature = Curvature(0, scaleP, g1, g2) + Curvature(1, scaleQ, g1, g2);
        Quad at = Sums(x * g1, x * g2, x * u, default);
        (double m11, double m12, double m22) = (curvature[0] + at[2], curvature[1], curvature[2] + at[2]);
        if (Feature.Count == 0)
        {
            TurnFreely(at[0], at[1], m11, m12, m22, at[2]);
            return true;
        }

        Quad edge = EdgeAt(0);
        Quad first = Sums(edge * g1, default, edge * u, default);
        _first = -first[2] / first[0];
        double doubt = Math.Abs(_first) * (first[0] + curvature[0] + curvature[2]);
        if (Feature.Count == 1)
        {
            _second = SoftTurn(at[1] - (m12 * _first), m22, at[2], doubt);
            _second *= Restraint(0, _second);
            double shift = ((m11 * _first) + (m12 * _second) - at[0]) / first[0];
            shift -= Feature.First == 0 ? Feature.Slide(0, shift) : shift;
            return Math.Abs(shift) * first[0] <= _noise || Feature.TryShift(Vector256.CreateScalar(shift), 1);
        }

        Quad second = InFrame(EdgeAt(1));
        if (Feature.Count == 3 && Math.Abs(second[1]) > _noise)
        {
            Quad third = InFrame(EdgeAt(2));
            return Feature.TryShift(
                Combination(-third[0], -third[1], first, second).WithElement(2, 1.0),
                double.MaxValue
            );
        }

        double ratio = second[0] / first[0];
        double along = (m11 * _first) - at[0];
        bool areParallel = Math.Abs(second[1]) < Soft * Math.Abs(second[0]);
        if (areParallel && Feature.First == 0 && Feature.Edges[0].Side != Feature.Edges[1].Side)
        {
            along -= Feature.Slide(0, along / first[0]) * first[0];
            along -= Feature.Slide(1, along / second[0]) * second[0];
        }

        // Parallel edges are level together nowhere nearby, or everywhere. The weights then trade places, towards the lower end.
        double rise = second[2] - (ratio * first[2]);
        if (Math.Abs(second[1]) <= _noise || Math.Abs(rise) > MostTurn * Math.Abs(second[1]))
        {
            return Feature.TryShift(Vector256.Create(-ratio, 1, 0, 0) * (rise < 0 ? 1.0 : -1.0), double.MaxValue);
        }

        bool mustWait = areParallel && doubt > Math.Abs(second[1]) + _noise;
        _second = mustWait || Math.Abs(rise) <= _noise / 2 ? 0 : -rise / second[1];
        return mustWait
            || Feature.TryShift(
                Combination(along + (m12 * _second), (m12 * _first) + (m22 * _second) - at[1], first, second),
                1
            );
    }

    [MethodImpl(AggressiveInlining)]
    private readonly Quad InFrame(Quad vector) =>
        Sums(vector * _tangents[0], vector * _tangents[1], vector * Direction, default);

    /// <summary>The factors on the first two edges that make a tangent vector.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Quad Combination(double along, double across, Quad first, Quad second)
    {
        double ofSecond = across / second[1];
        return Vector256.Create((along - (ofSecond * second[0])) / first[0], ofSecond, 0, 0);
    }

    /// <summary>One side's share of H₁₁, H₁₂ and H₂₂.</summary>
    [MethodImpl(AggressiveInlining)]
    private Quad Curvature(int side, double scale, Quad g1, Quad g2)
    {
        ref Bulge bulge = ref Bulges[side];
        if (scale == 0)
        {
            _moves[side] = default;
            return default;
        }

        Quad a = bulge.Sideways(g1);
        Quad b = bulge.Sideways(g2);
        _moves[side][0] = a * bulge.InverseWidth;
        _moves[side][1] = b * bulge.InverseWidth;
        return Sums(a * a, a * b, b * b, default) * (scale * bulge.InverseWidth);
    }

    /// <summary>The step with no edge, by elimination from the stiffer tangent.</summary>
    [MethodImpl(AggressiveInlining)]
    private void TurnFreely(double x1, double x2, double m11, double m12, double m22, double height)
    {
        bool isSwapped = Math.Abs(m22) > Math.Abs(m11);
        (double stiff, double soft, double ofStiff, double ofSoft) = isSwapped
            ? (m22, m11, x2, x1)
            : (m11, m22, x1, x2);
        double inverse = 1 / (stiff + Math.CopySign(_noise / 16, stiff));
        double ratio = m12 * inverse;
        soft -= ratio * m12;
        double second = SoftTurn(ofSoft - (ratio * ofStiff), soft, height, Math.Abs(ofStiff));
        double first = (Math.Abs(ofStiff) <= _noise ? 0 : ofStiff * Math.Abs(inverse)) - (ratio * second);
        (first, second) = isSwapped ? (second, first) : (first, second);
        double restraint = Restraint(first, second);
        (_first, _second) = (first * restraint, second * restraint);
    }

    /// <summary>
    /// Newton's step along one tangent, uphill even where the height is convex. Along a ring the slope and the
    /// curvature are both tiny, and mean nothing until the doubt from the other tangent is less.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private readonly double SoftTurn(double slope, double curvature, double height, double doubt)
    {
        curvature = Math.Abs(curvature);
        bool mustWait = (curvature < -Soft * height) & (doubt > curvature + _noise);
        return mustWait | (Math.Abs(slope) <= _noise)
            ? 0
            : slope / double.MaxNative(curvature, Math.Abs(slope) * (1 / MostTurn));
    }

    /// <summary>The factor that keeps a turn within the longest.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly double Restraint(double first, double second)
    {
        double square = SquaredTurn(first, second);
        return square <= MostTurn * MostTurn ? 1 : MostTurn / Math.Sqrt(square);
    }
}
