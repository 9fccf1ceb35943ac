using System.Runtime.Intrinsics;
using MinNorm.Kernels;
using MinNorm.Records;
using MinNorm.Runtime;

namespace MinNorm.Gjk;

/// <summary>The sizes of a scan.</summary>
internal static class VertexScan
{
    /// <summary>
    /// The most points. Their row numbers then take nine bits of a height, which costs it at most 2^-43.
    /// </summary>
    public const int Capacity = 512;

    /// <summary>
    /// Points per turn of a scan. Longer turns make fewer of them, few enough for their end to be predicted.
    /// </summary>
    public const int Block = 8;

    /// <summary>
    /// Doubles from one coordinate's list to the next. The extra vector keeps the three in different cache sets.
    /// </summary>
    public const int Pitch = Capacity + Lanes.Widest;
}

/// <summary>
/// The support map that looks at every vertex. It copies a small set by coordinate so that a scan handles one point per
/// lane. Copies of the last point fill the lists to whole blocks. With few points there is one block, and no loop.
/// </summary>
internal readonly unsafe struct VertexScan<TFew>(Cells<double> storage, long count, long rowMask) : ISupportMap
    where TFew : struct, IFlag
{
    private const int Block = VertexScan.Block;

    /// <summary>Doubles ahead of the copy at which to prefetch.</summary>
    private const int Lookahead = 128;

    private readonly double* _x = storage.Address;
    private readonly long _count = count;

    public static int Pitch
    {
        [MethodImpl(AggressiveInlining)]
        get => TFew.On ? Block : VertexScan.Pitch;
    }

    public long Count => _count;

    public double Blur
    {
        [MethodImpl(AggressiveInlining)]
        get => 2 * Thresholds.Roundoff * (Mask + 1);
    }

    private long Mask
    {
        [MethodImpl(AggressiveInlining)]
        get => TFew.On ? Block - 1 : rowMask;
    }

    public Vec3Quad this[long row]
    {
        [MethodImpl(AggressiveInlining)]
        get =>
            new(Vector256.Create(_x[row]), Vector256.Create(_x[row + Pitch]), Vector256.Create(_x[row + (2 * Pitch)]));
    }

    [MethodImpl(AggressiveInlining)]
    public bool Has(int row) => (uint)row < Lanes.Pad(_count);

    /// <summary>From a single vector the vertex is picked without a trip through the integer unit.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vec3Quad Vertex(Lane extreme, long row) =>
        TFew.On && Lanes.Width == Block
            ? new(Lanes.Pick(_x, extreme), Lanes.Pick(_x + Pitch, extreme), Lanes.Pick(_x + (2 * Pitch), extreme))
            : this[row];

    /// <summary>The low bits of a height that hold a row of either of two sets.</summary>
    [MethodImpl(AggressiveInlining)]
    public static long RowMask(long count, long other) =>
        TFew.On ? Block - 1 : (2L << BitOperations.Log2((ulong)((count - 1) | (other - 1)) | (Block - 1))) - 1;

    /// <summary>
    /// Copies unit × the view, and finds its mean. Returns the greatest squared length, or NaN if a number is not
    /// finite.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public double Load(in Points view, double unit, out Quad centre) =>
        view.IsPackedSpace && unit == 1 && _count >= Block
            ? TFew.On
                ? LoadBlock(_x, (double*)view.Data, out centre)
                : LoadPacked(_x, _count, (double*)view.Data, out centre)
            : LoadAny(_x, _count, view, unit, out centre);

    /// <summary>
    /// The greatest height along a direction or else the least, in the first lane and with its row in the low bits.
    /// That way one extreme finds both, and the scan needs no comparison and no second reduction.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public Lane Extreme<TGreatest>(Vec3Lanes direction, out long row)
        where TGreatest : struct, IFlag
    {
        Vector<long> keep = new(~Mask);
        Vector<long> rows = Vector<long>.Indices;
        Lane best = OfBlock<TGreatest>(_x, direction, keep, rows);
        for (double* at = _x + Block, end = _x + _count; !TFew.On && at < end; at += Block)
        {
            rows += new Vector<long>(Block);
            best = Lanes.Better<TGreatest>(best, OfBlock<TGreatest>(at, direction, keep, rows));
        }

        best =
            TFew.On && Lanes.Width == Block
                ? Lanes.ExtremeInAll<TGreatest>(best)
                : Vector.CreateScalarUnsafe(Lanes.Extreme<TGreatest>(best));
        row = best.As<double, long>().ToScalar() & Mask;
        return best;
    }

    [MethodImpl(AggressiveInlining)]
    private static double LoadBlock(double* list, double* source, out Quad centre)
    {
        Totals totals = default;
        CopyBlock(source, list, ref totals);
        if (Lanes.Width == 2)
        {
            return totals.Finish(Block, out centre);
        }

        // Summed as they lie, in the same order, the points give the first direction without waiting for the copy.
        Quad last = Vector256.Shuffle(Vector256.Load(source + 20), Vector256.Create(1L, 2, 3, 3));
        Quad front =
            Vector256.Load(source)
            + Vector256.Load(source + 12)
            + (Vector256.Load(source + 3) + Vector256.Load(source + 15));
        centre =
            (front + (Vector256.Load(source + 6) + Vector256.Load(source + 18) + (Vector256.Load(source + 9) + last)))
            * (1.0 / Block);
        return totals.Greatest(centre);
    }

    [MethodImpl(NoInlining)]
    private static double LoadPacked(double* list, long count, double* source, out Quad centre)
    {
        Totals totals = default;
        double* last = source + (3 * (count - Block));
        double* end = list + count - Block;
        for (; source < last; source += 3 * Block, list += Block)
        {
            Lanes.Prefetch(source + Lookahead, 3 * Block * sizeof(double));
            CopyBlock(source, list, ref totals);
        }

        // The last block overlaps the one before it, so nothing is read past the end.
        for (int i = 0; i < Block && list != end; i += Lanes.Width)
        {
            Store(
                list + i,
                new Lane(last[(3 * Block) - 3]),
                new Lane(last[(3 * Block) - 2]),
                new Lane(last[(3 * Block) - 1])
            );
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
    private static Lane OfBlock<TGreatest>(double* at, Vec3Lanes direction, Vector<long> keep, Vector<long> rows)
        where TGreatest : struct, IFlag
    {
        Lane best = Tagged(at, 0, direction, keep, rows);
        best = Lanes.Width > 4 ? best : Lanes.Better<TGreatest>(best, Tagged(at, 4, direction, keep, rows));
        return Lanes.Width > 2
            ? best
            : Lanes.Better<TGreatest>(
                best,
                Lanes.Better<TGreatest>(Tagged(at, 2, direction, keep, rows), Tagged(at, 6, direction, keep, rows))
            );
    }

    [MethodImpl(AggressiveInlining)]
    private static Lane Tagged(double* at, int offset, Vec3Lanes direction, Vector<long> keep, Vector<long> rows)
    {
        at += offset;
        Lane height = Lanes.MulAdd(
            Vector.Load(at + (2 * Pitch)),
            direction.Z,
            Lanes.MulAdd(Vector.Load(at + Pitch), direction.Y, Vector.Load(at) * direction.X)
        );
        return ((height.As<double, long>() & keep) | (rows + new Vector<long>(offset))).As<long, double>();
    }

    [MethodImpl(NoInlining)]
    private static double LoadAny(double* x, long count, in Points view, double unit, out Quad centre)
    {
        if (view.Element == Element.Float64)
        {
            Transposition.Scatter<Float64>(view, 0, Lanes.Pad(count), unit, x, 1, Pitch);
        }
        else
        {
            Transposition.Scatter<Float32>(view, 0, Lanes.Pad(count), unit, x, 1, Pitch);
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
        public Lane X;
        public Lane Y;
        public Lane Z;
        public Lane Most;

        [MethodImpl(AggressiveInlining)]
        public void Add(Lane x, Lane y, Lane z)
        {
            Most = Vector.MaxNative(Most, Lanes.MulAdd(z, z, Lanes.MulAdd(y, y, x * x)));
            X += x;
            Y += y;
            Z += z;
        }

        [MethodImpl(AggressiveInlining)]
        public readonly double Finish(long count, out Quad centre)
        {
            centre = Quads.Sums(X, Y, Z) * (1.0 / Lanes.Pad(count));
            return Greatest(centre);
        }

        /// <summary>A maximum can lose a NaN, and a sum cannot.</summary>
        [MethodImpl(AggressiveInlining)]
        public readonly double Greatest(Quad centre) =>
            Vector256.EqualsAll(centre, centre) ? Lanes.Extreme<Yes>(Most) : double.NaN;
    }
}
