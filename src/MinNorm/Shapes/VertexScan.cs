using System.Runtime.Intrinsics;

namespace MinNorm.Shapes;

/// <summary>The scan of points that are stored by coordinate, one point per lane.</summary>
internal static unsafe class VertexScan
{
    /// <summary>
    /// The most points of one scan. Their row numbers then take nine bits of a height, which costs it at most 2^-43.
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

    /// <summary>
    /// Each lane's greatest height along a direction or else its least, with its row in the bits of the mask.
    /// That way one extreme finds both, and the scan needs no comparison and no second reduction.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static Lane Extremes<TGreatest>(double* x, long pitch, long count, Vec3Lanes direction, long mask)
        where TGreatest : struct, IFlag
    {
        Vector<long> keep = new(~mask);
        Vector<long> rows = Vector<long>.Indices;
        Lane best = OfBlock<TGreatest>(x, pitch, direction, keep, rows);
        for (long first = Block; first < count; first += Block)
        {
            rows += new Vector<long>(Block);
            best = Lanes.Better<TGreatest>(best, OfBlock<TGreatest>(x + first, pitch, direction, keep, rows));
        }

        return best;
    }

    /// <summary>The same for one block.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Lane OfBlock<TGreatest>(
        double* at,
        long pitch,
        Vec3Lanes direction,
        Vector<long> keep,
        Vector<long> rows
    )
        where TGreatest : struct, IFlag
    {
        Lane best = Tagged(at, pitch, 0, direction, keep, rows);
        if (Lanes.Width <= 4)
        {
            best = Lanes.Better<TGreatest>(best, Tagged(at, pitch, 4, direction, keep, rows));
        }

        if (Lanes.Width == 2)
        {
            Lane others = Lanes.Better<TGreatest>(
                Tagged(at, pitch, 2, direction, keep, rows),
                Tagged(at, pitch, 6, direction, keep, rows)
            );
            best = Lanes.Better<TGreatest>(best, others);
        }

        return best;
    }

    [MethodImpl(AggressiveInlining)]
    private static Lane Tagged(
        double* at,
        long pitch,
        int offset,
        Vec3Lanes direction,
        Vector<long> keep,
        Vector<long> rows
    )
    {
        at += offset;
        Lane height = Lanes.MulAdd(
            Vector.Load(at + (2 * pitch)),
            direction.Z,
            Lanes.MulAdd(Vector.Load(at + pitch), direction.Y, Vector.Load(at) * direction.X)
        );
        return ((height.As<double, long>() & keep) | (rows + new Vector<long>(offset))).As<long, double>();
    }
}

/// <summary>
/// The support map that looks at every vertex of a small set. With few points there is one block, and no loop.
/// </summary>
internal readonly unsafe struct VertexScan<TFew>(Ptr<double> lists, long count, long rowMask) : ISupportMap
    where TFew : struct, IFlag
{
    private const int Block = VertexScan.Block;

    private readonly double* _x = lists.Address;

    public static int Pitch
    {
        [MethodImpl(AggressiveInlining)]
        get => TFew.On ? Block : VertexScan.Pitch;
    }

    public long Count => count;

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

    /// <summary>The low bits of a height that hold a row of either of two sets.</summary>
    [MethodImpl(AggressiveInlining)]
    public static long RowMask(long count, long other) =>
        TFew.On ? Block - 1 : (2L << BitOperations.Log2((ulong)((count - 1) | (other - 1)) | (Block - 1))) - 1;

    [MethodImpl(AggressiveInlining)]
    public bool Has(int row) => (uint)row < Lanes.Pad(count);

    /// <summary>From a single vector the vertex is picked without a trip through the integer unit.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vec3Quad Vertex(Lane extreme, long row) =>
        TFew.On && Lanes.Width == Block
            ? new(Lanes.Pick(_x, extreme), Lanes.Pick(_x + Pitch, extreme), Lanes.Pick(_x + (2 * Pitch), extreme))
            : this[row];

    [MethodImpl(AggressiveInlining)]
    public Lane Extreme<TGreatest>(Vec3Lanes direction, out long row)
        where TGreatest : struct, IFlag
    {
        Lane best = TFew.On
            ? VertexScan.OfBlock<TGreatest>(_x, Block, direction, new Vector<long>(-Block), Vector<long>.Indices)
            : VertexScan.Extremes<TGreatest>(_x, Pitch, count, direction, Mask);
        best =
            TFew.On && Lanes.Width == Block
                ? Lanes.ExtremeInAll<TGreatest>(best)
                : Vector.CreateScalarUnsafe(Lanes.Extreme<TGreatest>(best));
        row = best.As<double, long>().ToScalar() & Mask;
        return best;
    }

    [MethodImpl(Inlining.WhereItFits)]
    public Lane Extreme<TGreatest>(Quad direction, out long row)
        where TGreatest : struct, IFlag => Extreme<TGreatest>(new Vec3Lanes(Vec3.Of(direction)), out row);

    /// <summary>The rows are the caller's already.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Rename(in Support support) { }
}
