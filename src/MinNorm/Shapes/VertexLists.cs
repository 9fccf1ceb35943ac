using System.Runtime.Intrinsics;

namespace MinNorm.Shapes;

/// <summary>
/// Copies a set in up to three dimensions to one list per coordinate. Copies of the last point fill the lists to whole
/// blocks.
/// </summary>
internal static unsafe class VertexLists
{
    private const int Block = VertexScan.Block;

    /// <summary>Bytes ahead of the copy at which to prefetch.</summary>
    private const int Lookahead = 1024;

    /// <summary>
    /// Doubles from one list to the next for a set of any size: an odd number of blocks, to spread over the cache sets.
    /// </summary>
    public static long PitchFor(long count) => Lanes.Pad(count) | Block;

    /// <summary>
    /// Copies unit × the view, and finds its mean. Returns the greatest squared length, or NaN if a number is not
    /// finite.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static double Load<TFew>(in Points view, double unit, Ptr<double> lists, long pitch, out Quad centre)
        where TFew : struct, IFlag
    {
        if (!view.IsPackedSpace || unit != 1 || view.Count < Block)
        {
            return LoadAny(lists.Address, pitch, view, unit, out centre);
        }

        return TFew.On
            ? LoadBlock(lists.Address, (double*)view.Data, out centre)
            : LoadPacked<Float64>(lists.Address, pitch, view.Count, (byte*)view.Data, out centre);
    }

    [MethodImpl(AggressiveInlining)]
    private static double LoadBlock(double* list, double* source, out Quad centre)
    {
        Totals totals = default;
        CopyBlock(source, list, Block, ref totals);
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
    private static double LoadPacked<T>(double* list, long pitch, long count, byte* source, out Quad centre)
        where T : struct, IElement
    {
        // A store that spans two cache lines cannot be forwarded to the loads that follow it.
        Unsafe.SkipInit(out Slots<Quad> room);
        double* spare = Arena.Align(new Ptr<double>((double*)&room)).Address;
        Totals totals = default;
        int step = 3 * Block * T.Size;
        byte* last = source + (3 * (count - Block) * T.Size);
        double* end = list + count - Block;
        for (; source < last; source += step, list += Block)
        {
            Lanes.Prefetch(source + Lookahead, step);
            CopyBlock(AsDoubles<T>(source, spare), list, pitch, ref totals);
        }

        // The last block overlaps the one before it, so nothing is read past the end.
        double* block = AsDoubles<T>(last, spare);
        double* point = block + (3 * (Block - 1));
        for (int i = 0; i < Block && list != end; i += Lanes.Width)
        {
            Store(list + i, pitch, new Lane(point[0]), new Lane(point[1]), new Lane(point[2]));
        }

        CopyBlock(block, end, pitch, ref totals);
        return totals.Finish(count, out centre);
    }

    /// <summary>A block of points: in place, or widened into the spare.</summary>
    [MethodImpl(AggressiveInlining)]
    private static double* AsDoubles<T>(byte* source, double* spare)
        where T : struct, IElement
    {
        if (T.Size == sizeof(double))
        {
            return (double*)source;
        }

        for (int i = 0; i < 3 * Block; i += Lanes.Width)
        {
            T.Load(source + (i * T.Size)).Store(spare + i);
        }

        return spare;
    }

    [MethodImpl(AggressiveInlining)]
    private static void CopyBlock(double* source, double* list, long pitch, ref Totals totals)
    {
        for (int i = 0; i < Block; i += Lanes.Width)
        {
            Lanes.Split(source + (3 * i), out Lane x, out Lane y, out Lane z);
            Store(list + i, pitch, x, y, z);
            totals.Add(x, y, z);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Store(double* list, long pitch, Lane x, Lane y, Lane z)
    {
        x.Store(list);
        y.Store(list + pitch);
        z.Store(list + (2 * pitch));
    }

    [MethodImpl(NoInlining)]
    private static double LoadAny(double* x, long pitch, in Points view, double unit, out Quad centre)
    {
        long count = view.Count;
        bool isPacked =
            view.Dimension == 3 && view.ColumnStride == sizeof(float) && view.RowStride == 3 * sizeof(float);
        if (view.Element == Element.Float32 && isPacked && unit == 1 && count >= Block)
        {
            return LoadPacked<Float32>(x, pitch, count, (byte*)view.Data, out centre);
        }

        if (view.Element == Element.Float64)
        {
            Transposition.Scatter<Float64>(view, 0, Lanes.Pad(count), unit, x, 1, pitch);
        }
        else
        {
            Transposition.Scatter<Float32>(view, 0, Lanes.Pad(count), unit, x, 1, pitch);
        }

        // The same blocks as a packed copy sums, so that neither layout nor scale changes the first direction.
        Totals totals = default;
        for (long i = 0; i < Lanes.Pad(count); i += Lanes.Width)
        {
            double* at = x + Math.Min(i & -Block, Math.Max(count - Block, 0)) + (i % Block);
            totals.Add(Vector.Load(at), Vector.Load(at + pitch), Vector.Load(at + (2 * pitch)));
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
