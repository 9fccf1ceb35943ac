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
    /// Each lane's least height along a direction, with its row in the bits of the mask.
    /// That way one minimum finds both, and the scan needs no comparison and no second reduction.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static Lane Least(double* x, long pitch, long count, Vec3Lanes direction, long mask)
    {
        Vector<long> keep = new(~mask);
        Vector<long> rows = Vector<long>.Indices;
        Lane best = OfBlock(x, pitch, direction, keep, rows);
        for (long first = Block; first < count; first += Block)
        {
            rows += new Vector<long>(Block);
            best = Vector.MinNative(best, OfBlock(x + first, pitch, direction, keep, rows));
        }

        return best;
    }

    /// <summary>The same for one block.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Lane OfBlock(double* at, long pitch, Vec3Lanes direction, Vector<long> keep, Vector<long> rows)
    {
        Lane best = Tagged(at, pitch, 0, direction, keep, rows);
        if (Lanes.Width <= 4)
        {
            best = Vector.MinNative(best, Tagged(at, pitch, 4, direction, keep, rows));
        }

        if (Lanes.Width == 2)
        {
            Lane others = Vector.MinNative(
                Tagged(at, pitch, 2, direction, keep, rows),
                Tagged(at, pitch, 6, direction, keep, rows)
            );
            best = Vector.MinNative(best, others);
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
/// A small set as a shape, all of whose vertices are looked at. With few points there is one block, and no loop.
/// </summary>
internal readonly unsafe struct VertexScan<TFew>(Ptr<double> lists, long count, long rowMask, Quad centre, double scale)
    : IShape
    where TFew : struct, IFlag
{
    private const int Block = VertexScan.Block;

    private readonly double* _x = lists.Address;

    public static int Pitch
    {
        [MethodImpl(AggressiveInlining)]
        get => TFew.On ? Block : VertexScan.Pitch;
    }

    public static bool IsPolytope => true;

    public static bool IsPosed => false;

    public Quad Centre => centre;

    public double Scale => scale;

    public Quad Origin => default;

    public RowNames Rows
    {
        [MethodImpl(AggressiveInlining)]
        get => new(count, default);
    }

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

    /// <summary>The low bits of a height that hold a row of either of two sets.</summary>
    [MethodImpl(AggressiveInlining)]
    public static long RowMask(long count, long other) =>
        TFew.On ? Block - 1 : (2L << BitOperations.Log2((ulong)((count - 1) | (other - 1)) | (Block - 1))) - 1;

    [MethodImpl(AggressiveInlining)]
    public SupportPoint Lowest(Direction3 direction)
    {
        Lane least = TFew.On
            ? VertexScan.OfBlock(_x, Block, direction.Spread, new Vector<long>(-Block), Vector<long>.Indices)
            : VertexScan.Least(_x, Pitch, count, direction.Spread, Mask);
        if (TFew.On && Lanes.Width == Block)
        {
            // From a single vector the vertex is picked without a trip through the integer unit.
            least = Lanes.LeastInAll(least);
            Vec3Quad picked = new(
                Lanes.Pick(_x, least),
                Lanes.Pick(_x + Pitch, least),
                Lanes.Pick(_x + (2 * Pitch), least)
            );
            return new SupportPoint(picked, least.ToScalar(), least.As<double, long>().ToScalar() & Mask);
        }

        double height = Lanes.Least(least);
        long row = BitConverter.DoubleToInt64Bits(height) & Mask;
        return new SupportPoint(height, row);
    }

    [MethodImpl(AggressiveInlining)]
    public SupportPoint Locate(SupportPoint found) =>
        TFew.On && Lanes.Width == Block ? found : new(Vertex(found.Row), found.Height, found.Row);

    [MethodImpl(AggressiveInlining)]
    public bool TryGetVertex(int row, out Vec3Quad vertex)
    {
        bool exists = (uint)row < Lanes.Pad(count);
        vertex = Vertex(exists ? row : 0);
        return exists;
    }

    [MethodImpl(AggressiveInlining)]
    private Vec3Quad Vertex(long row) =>
        new(Vector256.Create(_x[row]), Vector256.Create(_x[row + Pitch]), Vector256.Create(_x[row + (2 * Pitch)]));
}
