namespace MinNorm;

/// <summary>
/// A small set in up to three dimensions, stored by coordinate so that a scan handles one point per lane.
/// Copies of the last point fill the lists to whole blocks.
/// </summary>
internal readonly unsafe struct Cloud(Cells<double> storage, long count)
{
    /// <summary>The most points. Their row numbers then take nine bits of a height, which costs it at most 2^-43.</summary>
    public const int Capacity = 512;

    /// <summary>Doubles of storage. The extra vector per coordinate keeps the three lists in different cache sets.</summary>
    public const int Size = 3 * Pitch;

    private const int Pitch = Capacity + Lanes.Widest;

    /// <summary>Points per turn of a scan. Longer turns make fewer of them, few enough for their end to be predicted.</summary>
    private const int Block = 8;

    /// <summary>Doubles ahead of the copy at which to prefetch.</summary>
    private const int Lookahead = 128;

    private readonly double* _x = storage.Address;
    private readonly long _count = count;

    public long Count => _count;

    public Triple this[long row]
    {
        [MethodImpl(AggressiveInlining)]
        get => new(_x[row], _x[row + Pitch], _x[row + (2 * Pitch)]);
    }

    /// <summary>The low bits of a height that hold a row of either of two clouds.</summary>
    [MethodImpl(AggressiveInlining)]
    public static long RowMask(long count, long other) => (2L << BitOperations.Log2((ulong)((count - 1) | (other - 1)) | (Block - 1))) - 1;

    /// <summary>Copies unit × the view, and finds its mean. Returns the greatest squared length, or NaN if a number is not finite.</summary>
    [MethodImpl(AggressiveInlining)]
    public double Load(in Points view, double unit, out Triple centre) =>
        ((view.RowStride ^ 24) | (view.ColumnStride ^ 8) | (view.Dimension ^ 3) | (long)view.Element) == 0 && unit == 1 && _count >= Block
            ? LoadPacked(_x, _count, (double*)view.Data, out centre)
            : LoadAny(_x, _count, view, unit, out centre);

    /// <summary>
    /// The least height along a direction, with its row in the low bits. That way one
    /// minimum finds both, and the scan needs no comparison and no second reduction.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public double Lowest(Lane x, Lane y, Lane z, Vector<long> keep)
    {
        Vector<long> rows = Vector<long>.Indices;
        Lane best = LowestInBlock(_x, x, y, z, keep, rows);
        for (double* at = _x + Block, end = _x + _count; at < end; at += Block)
        {
            rows += new Vector<long>(Block);
            best = Vector.MinNative(best, LowestInBlock(at, x, y, z, keep, rows));
        }

        return Lanes.Least(best);
    }

    [MethodImpl(NoInlining)]
    private static double LoadPacked(double* list, long count, double* source, out Triple centre)
    {
        Totals totals = default;
        double* last = source + (3 * (count - Block)), end = list + count - Block;
        for (; source < last; source += 3 * Block, list += Block)
        {
            Lanes.Prefetch(source + Lookahead, 3 * Block * sizeof(double));
            CopyBlock(source, list, ref totals);
        }

        // The last block overlaps the one before it, so nothing is read past the end.
        for (int i = 0; i < Block && list != end; i += Lanes.Width)
        {
            Store(list + i, new Lane(last[(3 * Block) - 3]), new Lane(last[(3 * Block) - 2]), new Lane(last[(3 * Block) - 1]));
        }

        CopyBlock(last, end, ref totals);
        return totals.Finish(count, out centre);
    }

    [MethodImpl(AggressiveInlining)]
    private static void CopyBlock(double* source, double* list, ref Totals totals)
    {
        for (int i = 0; i < Block; i += Lanes.Width)
        {
            Lanes.Split(source + (3 * i), out Lane x, out Lane y, out Lane z);
            Store(list + i, x, y, z);
            totals.Add(x, y, z);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Store(double* list, Lane x, Lane y, Lane z)
    {
        x.Store(list);
        y.Store(list + Pitch);
        z.Store(list + (2 * Pitch));
    }

    [MethodImpl(AggressiveInlining)]
    private static Lane LowestInBlock(double* at, Lane x, Lane y, Lane z, Vector<long> keep, Vector<long> rows)
    {
        Lane best = Tagged(at, 0, x, y, z, keep, rows);
        best = Lanes.Width > 4 ? best : Vector.MinNative(best, Tagged(at, 4, x, y, z, keep, rows));
        return Lanes.Width > 2 ? best : Vector.MinNative(best, Vector.MinNative(Tagged(at, 2, x, y, z, keep, rows), Tagged(at, 6, x, y, z, keep, rows)));
    }

    [MethodImpl(AggressiveInlining)]
    private static Lane Tagged(double* at, int offset, Lane x, Lane y, Lane z, Vector<long> keep, Vector<long> rows)
    {
        at += offset;
        Lane height = Lanes.MulAdd(Vector.Load(at + (2 * Pitch)), z, Lanes.MulAdd(Vector.Load(at + Pitch), y, Vector.Load(at) * x));
        return ((height.As<double, long>() & keep) | (rows + new Vector<long>(offset))).As<long, double>();
    }

    [MethodImpl(NoInlining)]
    private static double LoadAny(double* x, long count, in Points view, double unit, out Triple centre)
    {
        for (long column = 0; column < 3; column++)
        {
            Row list = new(new Cells<double>(x + (column * Pitch)), Lanes.Pad(count));
            if (column < view.Dimension)
            {
                list.Read(view with { RowStride = view.ColumnStride, ColumnStride = view.RowStride }, column, 0, count, unit);
                Values.Pad(list.Cells, count, list[count - 1]);
            }
            else
            {
                list.Clear();
            }
        }

        // The same blocks as a packed copy sums, so that neither layout nor scale changes the first direction.
        Totals totals = default;
        for (long i = 0; i < Lanes.Pad(count); i += Lanes.Width)
        {
            double* at = x + Math.Min(i & -Block, Math.Max(count - Block, 0)) + (i % Block);
            totals.Add(Vector.Load(at), Vector.Load(at + Pitch), Vector.Load(at + (2 * Pitch)));
        }

        return totals.Finish(count, out centre);
    }

    private struct Totals
    {
        public Lane X, Y, Z, Most;

        [MethodImpl(AggressiveInlining)]
        public void Add(Lane x, Lane y, Lane z)
        {
            Most = Vector.MaxNative(Most, Lanes.MulAdd(z, z, Lanes.MulAdd(y, y, x * x)));
            X += x;
            Y += y;
            Z += z;
        }

        [MethodImpl(AggressiveInlining)]
        public readonly double Finish(long count, out Triple centre)
        {
            double x = Vector.Sum(X), y = Vector.Sum(Y), z = Vector.Sum(Z);
            centre = new Triple(x, y, z) * (1.0 / Lanes.Pad(count));
            return ((x + y + z) * 0) - Lanes.Least(-Most);
        }
    }
}
