namespace MinNorm;

/// <summary>The weighted sum of a few long rows.</summary>
internal static unsafe class Combination
{
    /// <summary>Bytes along each row at which to prefetch.</summary>
    private const int Lookahead = 1024;

    /// <summary>The rows must be contiguous and as long as the sum, whose length must be a multiple of four vectors.</summary>
    public static void Form(in Points rows, Cells<double> weights, Row sum)
    {
        if (rows.Element == Element.Float64)
        {
            Form<Float64>(rows.At(0, 0), rows.Count, rows.RowStride, weights.Address, sum);
        }
        else
        {
            Form<Float32>(rows.At(0, 0), rows.Count, rows.RowStride, weights.Address, sum);
        }
    }

    private static void Form<T>(byte* first, long count, long stride, double* weights, Row sum)
        where T : struct, IElement
    {
        int size = Lanes.Width * T.Size;
        for (Lane* target = (Lane*)sum.Data; target < sum.Data + sum.Length; target += 4, first += 4 * size)
        {
            Lane a = default, b = default, c = default, d = default;
            byte* source = first;
            for (long i = 0; i < count; i++, source += stride)
            {
                Lanes.Prefetch(source + Lookahead, 4 * size);
                Lane weight = new(weights[i]);
                (a, b) = (Lanes.MulAdd(T.Load(source), weight, a), Lanes.MulAdd(T.Load(source + size), weight, b));
                (c, d) = (Lanes.MulAdd(T.Load(source + (2 * size)), weight, c), Lanes.MulAdd(T.Load(source + (3 * size)), weight, d));
            }

            (target[0], target[1], target[2], target[3]) = (a, b, c, d);
        }
    }
}
