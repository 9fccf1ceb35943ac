namespace MinNorm.Methods.Pivoting;

/// <summary>
/// Weighted sums of a few rows, and each row's height along their difference, in one read. A strip of columns is
/// measured while the next is on its way from memory. The sums round as those of <see cref="Heights"/> do.
/// </summary>
internal static unsafe class Strips
{
    /// <summary>Columns per strip at the widest vector.</summary>
    public const int Width = 4 * Lanes.Widest;

    /// <summary>Bytes along each row at which to prefetch.</summary>
    private const int Lookahead = 512;

    /// <summary>Whether the rows are few, of one type, contiguous and made of whole strips. Q may have none.</summary>
    public static bool Takes(in Points p, in Points q) =>
        p.Count + q.Count <= FewRows.Most
        && p.Dimension % Width == 0
        && p.ColumnStride == p.ElementSize
        && (q.Count == 0 || (q.Element == p.Element && q.ColumnStride == q.ElementSize));

    /// <summary>
    /// Writes each side's sum. Adds to the lists, for P's rows and then Q's, the product with the difference of the sums
    /// and the squared length. Every vector counts times the unit. The outputs, which the caller
    /// writes next, are only prefetched.
    /// </summary>
    public static void SumAndMeasure(
        in Two<Points> sets,
        in Two<Row> weights,
        double unit,
        Rows sums,
        Two<Row> lists,
        Two<Ptr<double>> outputs
    )
    {
        long count = sets[0].Count + sets[1].Count;
        Lane* totals = stackalloc Lane[2 * FewRows.Most];
        new Span<Lane>(totals, 2 * (int)count).Clear();
        if (sets[0].Element == Element.Float64)
        {
            Sweep<Float64>(sets, weights, new Lane(unit), sums, totals, outputs);
        }
        else
        {
            Sweep<Float32>(sets, weights, new Lane(unit), sums, totals, outputs);
        }

        // Products of float32 numbers cannot leave the range of doubles, so their unit can wait until here.
        double late = sets[0].Element == Element.Float64 ? 1 : unit;
        for (long i = 0; i < count; i++)
        {
            lists[0][i] += Lanes.Sum(totals[2 * i]) * late;
            lists[1][i] += Lanes.Sum(totals[(2 * i) + 1]) * late * late;
        }
    }

    private static void Sweep<T>(
        in Two<Points> sets,
        in Two<Row> weights,
        Lane unit,
        Rows sums,
        Lane* totals,
        Two<Ptr<double>> outputs
    )
        where T : struct, IElement
    {
        for (long column = 0; column < sets[0].Dimension; column += 4 * Lanes.Width)
        {
            Lanes.Prefetch(outputs[0].Address + column, 4 * Lanes.Width * sizeof(double));
            Lanes.Prefetch(outputs[1].Address + column, 4 * Lanes.Width * sizeof(double));
            Strip point = Sum<T>(sets[0], column, weights[0]) * unit;
            point.Store(sums[0].Data + column);
            if (sets[1].Count > 0)
            {
                Strip other = Sum<T>(sets[1], column, weights[1]) * unit;
                other.Store(sums[1].Data + column);
                point = point.Plus(other, -Lane.One);
                Measure<T>(sets[1], column, point, unit, totals + (2 * sets[0].Count));
            }

            Measure<T>(sets[0], column, point, unit, totals);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Strip Sum<T>(in Points set, long column, Row weights)
        where T : struct, IElement
    {
        Strip sum = default;
        byte* row = (byte*)set.Data + (column * T.Size);
        for (long i = 0; i < set.Count; i++, row += set.RowStride)
        {
            Lanes.Prefetch(row + Lookahead, 4 * Lanes.Width * T.Size);
            sum = sum.Plus(Strip.Load<T>(row), new Lane(weights[i]));
        }

        return sum;
    }

    [MethodImpl(AggressiveInlining)]
    private static void Measure<T>(in Points set, long column, Strip point, Lane unit, Lane* totals)
        where T : struct, IElement
    {
        byte* row = (byte*)set.Data + (column * T.Size);
        for (long i = 0; i < set.Count; i++, row += set.RowStride, totals += 2)
        {
            Strip scaled = T.Size == sizeof(double) ? Strip.Load<T>(row) * unit : Strip.Load<T>(row);
            totals[0] = scaled.Dot(point, totals[0]);
            totals[1] = scaled.Dot(scaled, totals[1]);
        }
    }

    private readonly struct Strip(Lane a, Lane b, Lane c, Lane d)
    {
        private readonly Lane _a = a;
        private readonly Lane _b = b;
        private readonly Lane _c = c;
        private readonly Lane _d = d;

        [MethodImpl(AggressiveInlining)]
        public static Strip operator *(Strip strip, Lane by) =>
            new(strip._a * by, strip._b * by, strip._c * by, strip._d * by);

        [MethodImpl(AggressiveInlining)]
        public static Strip Load<T>(byte* source)
            where T : struct, IElement
        {
            int size = Lanes.Width * T.Size;
            return new(T.Load(source), T.Load(source + size), T.Load(source + (2 * size)), T.Load(source + (3 * size)));
        }

        [MethodImpl(AggressiveInlining)]
        public Strip Plus(Strip other, Lane by) =>
            new(
                Lanes.MulAdd(other._a, by, _a),
                Lanes.MulAdd(other._b, by, _b),
                Lanes.MulAdd(other._c, by, _c),
                Lanes.MulAdd(other._d, by, _d)
            );

        /// <summary>Adds the product to a sum, lane by lane.</summary>
        [MethodImpl(AggressiveInlining)]
        public Lane Dot(Strip other, Lane sum) =>
            Lanes.MulAdd(
                _a,
                other._a,
                Lanes.MulAdd(_b, other._b, Lanes.MulAdd(_c, other._c, Lanes.MulAdd(_d, other._d, sum)))
            );

        [MethodImpl(AggressiveInlining)]
        public void Store(double* target)
        {
            _a.Store(target);
            _b.Store(target + Lanes.Width);
            _c.Store(target + (2 * Lanes.Width));
            _d.Store(target + (3 * Lanes.Width));
        }
    }
}
