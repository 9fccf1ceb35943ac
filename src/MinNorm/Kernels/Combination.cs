using MinNorm.Records;

namespace MinNorm.Kernels;

/// <summary>Where one block of a combination goes. The direction is the point times the factor.</summary>
internal readonly record struct Outputs(
    Cells<double> PointP,
    Cells<double> PointQ,
    Cells<double> Point,
    Cells<double> Direction,
    double DirectionFactor
);

/// <summary>
/// The weighted sums of a few long rows, and in the same read each row's product with their difference.
/// </summary>
internal static unsafe class Combination
{
    /// <summary>Bytes along each row at which to prefetch.</summary>
    private const int Lookahead = 512;

    /// <summary>
    /// Works on one block. Adds to the totals each row's height along the point, and after them its squared length.
    /// </summary>
    public static void Form(in Tile tile, long countP, Cells<double> weights, in Outputs outputs, Cells<double> totals)
    {
        if (tile.Element == Element.Float64)
        {
            Form<Float64>(tile, countP, weights.Address, outputs, totals.Address);
        }
        else
        {
            Form<Float32>(tile, countP, weights.Address, outputs, totals.Address);
        }
    }

    private static void Form<T>(in Tile tile, long countP, double* weights, in Outputs outputs, double* totals)
        where T : struct, IElement
    {
        byte** rows = tile.Sources;
        Lane* heights = tile.Sums;
        long count = tile.Count;
        Lane square = default;
        tile.ClearSums(count);
        for (long column = 0; column < Tile.Width; column += 4 * Lanes.Width)
        {
            long at = column * T.Size;
            Lanes.Prefetch(outputs.Point.Address + column + Tile.Width, 4 * Lanes.Width * sizeof(double));
            Lanes.Prefetch(outputs.Direction.Address + column + Tile.Width, 4 * Lanes.Width * sizeof(double));
            Four x = Sum<T>(rows, weights, 0, countP, at);
            Four q = Sum<T>(rows, weights, countP, count, at);
            x.Store(outputs.PointP.Address + column, Lane.One);
            q.Store(outputs.PointQ.Address + column, Lane.One);
            x = new Four(x.A - q.A, x.B - q.B, x.C - q.C, x.D - q.D);
            x.Store(outputs.Point.Address + column, Lane.One);
            x.Store(outputs.Direction.Address + column, new Lane(outputs.DirectionFactor));
            square += x.Dot(x);
            for (long i = 0; i < count; i++)
            {
                heights[i] += x.Dot(Load<T>(rows[i] + at));
            }
        }

        for (long i = 0; i < count; i++)
        {
            totals[i] += Lanes.Sum(heights[i]);
        }

        totals[count] += Lanes.Sum(square);
    }

    [MethodImpl(AggressiveInlining)]
    private static Four Load<T>(byte* source)
        where T : struct, IElement =>
        new(
            T.Load(source),
            T.Load(source + (Lanes.Width * T.Size)),
            T.Load(source + (2 * Lanes.Width * T.Size)),
            T.Load(source + (3 * Lanes.Width * T.Size))
        );

    [MethodImpl(AggressiveInlining)]
    private static Four Sum<T>(byte** rows, double* weights, long first, long end, long at)
        where T : struct, IElement
    {
        Lane a = default;
        Lane b = default;
        Lane c = default;
        Lane d = default;
        for (long i = first; i < end; i++)
        {
            Lanes.Prefetch(rows[i] + at + Lookahead, 4 * Lanes.Width * T.Size);
            Four row = Load<T>(rows[i] + at);
            Lane weight = new(weights[i]);
            a = Lanes.MulAdd(row.A, weight, a);
            b = Lanes.MulAdd(row.B, weight, b);
            c = Lanes.MulAdd(row.C, weight, c);
            d = Lanes.MulAdd(row.D, weight, d);
        }

        return new Four(a, b, c, d);
    }

    private readonly struct Four(Lane a, Lane b, Lane c, Lane d)
    {
        public readonly Lane A = a;
        public readonly Lane B = b;
        public readonly Lane C = c;
        public readonly Lane D = d;

        [MethodImpl(AggressiveInlining)]
        public Lane Dot(Four other) => Lanes.MulAdd(A, other.A, B * other.B) + Lanes.MulAdd(C, other.C, D * other.D);

        [MethodImpl(AggressiveInlining)]
        public void Store(double* target, Lane factor)
        {
            *(Lane*)target = A * factor;
            ((Lane*)target)[1] = B * factor;
            ((Lane*)target)[2] = C * factor;
            ((Lane*)target)[3] = D * factor;
        }
    }
}
