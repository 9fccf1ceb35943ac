using System.Runtime.Intrinsics;
using MinNorm.Shapes;

namespace MinNorm.Methods.Gjk;

/// <summary>
/// The quickest proof that two shapes are further apart than a cutoff: one support point along a good guess, and no
/// simplex. Shapes move little from frame to frame, so the axis that parted them is kept as the hint.
/// </summary>
internal static class SeparatingAxis
{
    /// <summary>
    /// The last two numbers of a hint whose first six are an axis in float32. No simplex has a row in Q and none in P.
    /// </summary>
    private const uint Mark = 0xA715_0000;

    [MethodImpl(AggressiveInlining)]
    public static bool IsIn(in Hint hint) => Unsafe.As<ushort, uint>(ref Unsafe.AsRef(in hint[6])) == Mark;

    /// <summary>Reads the hinted axis, and returns whether it is a usable one.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool TryRead(in Hint hint, long dimension, out Quad axis)
    {
        Vector128<float> numbers = Vector128.LoadUnsafe(in hint[0]).AsSingle();
        axis = Vector256.WidenLower(numbers.ToVector256Unsafe()) & Quads.Mask((1 << (int)dimension) - 1);
        return Quads.Dot(axis, axis) is > 0.5 and < 2;
    }

    [MethodImpl(AggressiveInlining)]
    public static void Write(Quad direction, ref Hint hint) =>
        Vector128
            .Narrow(direction.GetLower(), direction.GetUpper())
            .AsUInt32()
            .WithElement(3, Mark)
            .AsUInt16()
            .StoreUnsafe(ref hint[0]);

    /// <summary>Fills the result and returns true if the axis proves the distance above the cutoff.</summary>
    [MethodImpl(Inlining.WhereItFits)]
    public static bool TryProve<TPosed, TMap>(
        in GjkLoop gjk,
        in MinkowskiDifference<TPosed, TMap> shapes,
        Quad axis,
        ref Run run,
        long dimension,
        Geometry geometry,
        ref Result result
    )
        where TPosed : struct, IFlag
        where TMap : struct, ISupportMap
    {
        double length = Math.Sqrt(Quads.Dot(axis, axis));
        Vec3Lanes along = new(Vec3.Of(axis));
        Lane low = shapes.LowestOfP(along, out long rowP);
        Lane high = shapes.HighestOfQ(along, out long rowQ);
        double height = shapes.Height(axis, low.ToScalar(), high.ToScalar(), out double blur) - blur;
        double needed = (run.Options.Cutoff * gjk.Unit) + (GjkLoop.SimplexMargin * gjk.Scale);
        if (!(height > needed * length) || length < Thresholds.Underflow)
        {
            return false;
        }

        Quad point = shapes.Between(shapes.P.Vertex(low, rowP), shapes.Q.Vertex(high, rowQ), out Quad pointP);
        double inverse = 1 / length;
        double rounding = SimplexCertificate.Roundings * Thresholds.Roundoff * gjk.Reach;
        HullBounds bounds = new(
            Math.Sqrt(Quads.Dot(point, point)),
            rounding,
            (height * inverse) - rounding,
            0,
            gjk.Scale,
            3,
            0
        );
        Quad callersLength = Vector256.Create(1 / gjk.Unit);
        Quad direction = axis * inverse;
        bounds.PublishRoughly(ref result, callersLength.ToScalar());
        Quads.Write(point, callersLength, result.Point, dimension);
        Quads.Write(pointP, callersLength, result.PointP, dimension);
        Quads.Write(geometry == Geometry.TwoHulls ? pointP - point : default, callersLength, result.PointQ, dimension);
        Quads.Write(direction, Quad.One, result.Direction, dimension);
        Write(direction, ref result.Hint);
        result.Offset = Quads.Dot(direction, pointP - (point * 0.5)) * callersLength.ToScalar();
        result.SupportP.Count = 0;
        result.SupportQ.Count = 0;
        result.SupportP.Add(Math.Min(rowP, shapes.P.Count - 1), 1);
        shapes.P.Rename(result.SupportP);
        if (geometry == Geometry.TwoHulls)
        {
            result.SupportQ.Add(Math.Min(rowQ, shapes.Q.Count - 1), 1);
            shapes.Q.Rename(result.SupportQ);
        }

        run.Stop = Status.AboveCutoff;
        run.Passes = 2;
        return true;
    }
}
