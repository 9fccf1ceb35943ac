using System.Runtime.Intrinsics;
using MinNorm.Methods.Epa;
using MinNorm.Methods.Gjk;
using MinNorm.Shapes;
using static MinNorm.Numerics.Quads;

namespace MinNorm.Methods.Curves;

/// <summary>
/// Turns a <see cref="Tangency"/> into a result. Its points give the upper bound of a distance, and its last height the
/// lower.
/// </summary>
internal readonly struct TangencyCertificate
{
    /// <summary>Roundings, each relative to the reach, in a height or in a point; a pose's are included.</summary>
    public const int Roundings = 48;

    public readonly Quad PointP;
    public readonly Quad Point;

    /// <summary>The point's height, which is the signed distance.</summary>
    public readonly double Distance;

    /// <summary>At most the signed distance.</summary>
    public readonly double Lower;

    private readonly double _rounding;

    [MethodImpl(AggressiveInlining)]
    public TangencyCertificate(in Tangency tangency, double reach)
    {
        PointP = tangency.PointOf(0, out _);
        Point = PointP + tangency.PointOf(1, out _);
        Distance = Dot(Point, tangency.Direction);
        _rounding = Roundings * Thresholds.Roundoff * reach;
        Lower = tangency.Height - tangency.Blur - _rounding;
    }

    /// <summary>At least the distance, and so the signed distance.</summary>
    public double Upper
    {
        [MethodImpl(AggressiveInlining)]
        get => Length(Point) + _rounding;
    }

    /// <summary>The distance from the point to the line through the direction.</summary>
    [MethodImpl(AggressiveInlining)]
    public double Miss(Quad direction) => Length(Plus(Point, direction, -Distance));

    /// <summary>
    /// Writes the numbers of shapes that are apart or touch. Returns the status, or falls back if they prove none.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public Outcome TryBoundDistance(
        in Options options,
        double reach,
        double scale,
        double unit,
        ref Result result,
        out bool touches
    )
    {
        double norm = Length(Point);
        touches = false;
        if (Lower <= 0 && options.SignedDistance != 0)
        {
            bool isClosed = norm <= Thresholds.Negligible * reach && -Lower <= Thresholds.Promise / 2 * scale;
            return isClosed ? Outcome.IfProved(BoundDepth(options, Upper, scale, unit, ref result)) : Outcome.FallBack;
        }

        HullBounds bounds = new(norm, _rounding, Lower, reach, scale, 3, Thresholds.Tolerance(options, 3));
        bounds.Publish(ref result, 1 / unit);
        touches = bounds.Touches;
        return Lower > 0 || touches
            ? Outcome.IfProved(bounds.Judge(options, unit, Status.PrecisionLimit))
            : Outcome.FallBack;
    }

    /// <summary>Writes the numbers of a signed distance, whose upper bound comes from elsewhere.</summary>
    [MethodImpl(AggressiveInlining)]
    public Status BoundDepth(in Options options, double upper, double scale, double unit, ref Result result)
    {
        DepthCertificate.WriteBounds(Distance, Lower, upper, unit, ref result);
        result.Scale = scale / unit;
        return new Bounds(Lower, upper).Judge(
            options,
            unit,
            upper - Lower <= Thresholds.Tolerance(options, 3) * scale,
            Status.PrecisionLimit
        );
    }

    [MethodImpl(AggressiveInlining)]
    public void WriteVectors(
        in Tangency tangency,
        RowNames rowsP,
        RowNames rowsQ,
        bool touches,
        double unit,
        ref Result result
    )
    {
        Quad length = Vector256.Create(1 / unit);
        Quad direction = touches ? default : tangency.Direction;
        Write(touches ? default : Point, length, result.Point, tangency.Dimension);
        Write(PointP, length, result.PointP, tangency.Dimension);
        Write(PointP - Point, length, result.PointQ, tangency.Dimension);
        Write(direction, Quad.One, result.Direction, tangency.Dimension);
        result.Offset = Dot(direction, Plus(PointP, Point, -0.5)) * length.ToScalar();
        tangency.Feature.List(0, rowsP, ref result.SupportP);
        tangency.Feature.List(1, rowsQ, ref result.SupportQ);
        SeparatingAxis.Write(tangency.Direction, ref result.Hint);
    }
}
