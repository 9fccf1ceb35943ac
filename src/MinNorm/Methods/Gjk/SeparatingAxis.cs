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
    public static bool TryProve<TP, TQ>(
        in GjkLoop gjk,
        ref MinkowskiDifference<TP, TQ> shapes,
        Quad axis,
        ref Run run,
        long dimension,
        ref Result result
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        double length = Math.Sqrt(Quads.Dot(axis, axis));
        shapes.Lowest(new Direction3(axis), out SupportPoint p, out SupportPoint q);
        double height = shapes.Height(axis, p.Height, q.Height, out double blur) - blur;
        double needed = (run.Options.Cutoff * gjk.Unit) + (GjkLoop.SimplexMargin * gjk.Scale);
        if (!(height > needed * length) || length < Thresholds.Underflow)
        {
            return false;
        }

        shapes.Locate(p, q, out Quad point, out Quad pointP);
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
        Quads.Write(pointP - point, callersLength, result.PointQ, dimension);
        Quads.Write(direction, Quad.One, result.Direction, dimension);
        Write(direction, ref result.Hint);
        result.Offset = Quads.Dot(direction, pointP - (point * 0.5)) * callersLength.ToScalar();
        ListOne(shapes.P.Rows, p.Row, ref result.SupportP);
        ListOne(shapes.Q.Rows, q.Row, ref result.SupportQ);
        run.Passes = 2;
        return true;
    }

    [MethodImpl(AggressiveInlining)]
    private static void ListOne(RowNames rows, long row, ref Support support)
    {
        support.Count = 0;
        if (rows.Exist)
        {
            support.Add(rows.WithoutPadding(row), 1);
            rows.Rename(support);
        }
    }
}
