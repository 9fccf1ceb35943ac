using System.Runtime.Intrinsics;

namespace MinNorm.Shapes;

/// <summary>
/// The shape of a <see cref="VertexTable"/>: a prepared hull's, or a copy of a set that is too large for the
/// stack.
/// </summary>
internal readonly unsafe struct VertexLookup(ref readonly PreparedHeader header) : IShape
{
    /// <summary>Vertices per cell of a cube map, and per block of a longer list.</summary>
    public const int CellSize = 8;

    /// <summary>
    /// In a cell's last place: the cell holds the start and the length of a longer list, as two integers.
    /// </summary>
    public const ushort Overflows = ushort.MaxValue;

    private readonly PreparedHeader* _header = (PreparedHeader*)Unsafe.AsPointer(in header);

    public static bool IsPolytope => true;

    public static bool IsPosed => false;

    public Quad Centre => Vector256.Load(_header->Centre);

    public double Scale => _header->Scale;

    public Quad Origin => default;

    public RowNames Rows
    {
        [MethodImpl(AggressiveInlining)]
        get => new(Count, Table->Rows);
    }

    public double Blur
    {
        [MethodImpl(AggressiveInlining)]
        get => 2 * Thresholds.Roundoff * (ScanMask + 1);
    }

    /// <summary>The low bits of a height that hold a place: one in a cell, or one in a stretch of a scan.</summary>
    private long ScanMask
    {
        [MethodImpl(AggressiveInlining)]
        get =>
            Table->Layout == VertexLayout.CubeMap
                ? CellSize - 1
                : VertexScan<No>.RowMask(Math.Min(Count, VertexScan.Capacity), 1);
    }

    private VertexTable* Table => &_header->Vertices;

    private long Count => Table->Count;

    /// <summary>Whether a view has been prepared with a table for this.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool Serves(in Points view) => view.IsPrepared && view.Header.Vertices.Layout >= VertexLayout.Lists;

    [MethodImpl(AggressiveInlining)]
    public SupportPoint Lowest(Direction3 direction)
    {
        double height = LeastHeight(direction.Packed, out long row);
        return new SupportPoint(height, row);
    }

    [MethodImpl(AggressiveInlining)]
    public SupportPoint Locate(SupportPoint found) => new(Vertex(found.Row), found.Height, found.Row);

    [MethodImpl(AggressiveInlining)]
    public bool TryGetVertex(int row, out Vec3Quad vertex)
    {
        bool exists = (uint)row < Count;
        vertex = Vertex(exists ? row : 0);
        return exists;
    }

    [MethodImpl(AggressiveInlining)]
    private Vec3Quad Vertex(long row)
    {
        double* x = Table->Coordinates.Address + (row * Table->VertexStep);
        long step = Table->CoordinateStep;
        return new Vec3Quad(Vector256.Create(x[0]), Vector256.Create(x[step]), Vector256.Create(x[2 * step]));
    }

    [MethodImpl(Inlining.WhereItFits)]
    private double LeastHeight(Quad direction, out long row) =>
        Table->Layout == VertexLayout.CubeMap
            ? -LookUpHighest(-direction, out row)
            : Scan(new Vec3Lanes(Vec3.Of(direction)), out row);

    [MethodImpl(AggressiveInlining)]
    private static double Highest<TKey>(Quad* vertices, TKey* keys, Quad direction, out long row)
        where TKey : unmanaged
    {
        Vector256<long> keep = Vector256.Create(~(CellSize - 1L));
        Quad front = Quads.Sums(
            vertices[Key(keys, 0)] * direction,
            vertices[Key(keys, 1)] * direction,
            vertices[Key(keys, 2)] * direction,
            vertices[Key(keys, 3)] * direction
        );
        Quad back = Quads.Sums(
            vertices[Key(keys, 4)] * direction,
            vertices[Key(keys, 5)] * direction,
            vertices[Key(keys, 6)] * direction,
            vertices[Key(keys, 7)] * direction
        );
        front = ((front.AsInt64() & keep) | Vector256.Create(0L, 1, 2, 3)).AsDouble();
        back = ((back.AsInt64() & keep) | Vector256.Create(4L, 5, 6, 7)).AsDouble();
        Quad four = Vector256.MaxNative(front, back);
        Vector128<double> two = Vector128.MaxNative(four.GetLower(), four.GetUpper());
        Vector128<double> best = Vector128.MaxNative(two, Vector128.Shuffle(two, Vector128.Create(1L, 0)));
        row = Key(keys, best.AsInt64().ToScalar() & (CellSize - 1));
        return best.ToScalar();
    }

    [MethodImpl(AggressiveInlining)]
    private static long Key<TKey>(TKey* keys, long place)
        where TKey : unmanaged => sizeof(TKey) == sizeof(ushort) ? ((ushort*)keys)[place] : ((uint*)keys)[place];

    [MethodImpl(NoInlining)]
    private (double Height, long Row) HighestOfList(ushort* cell, Quad direction) =>
        Table->HasLongKeys
            ? HighestOfList<uint>((uint*)cell, direction)
            : HighestOfList<ushort>((uint*)cell, direction);

    [MethodImpl(AggressiveInlining)]
    private (double Height, long Row) HighestOfList<TKey>(uint* cell, Quad direction)
        where TKey : unmanaged
    {
        TKey* keys = Table->At<TKey>(Table->OverflowAt).Address + cell[0];
        (double Height, long Row) best = (double.NegativeInfinity, 0);
        for (uint i = 0; i < cell[1]; i += CellSize)
        {
            double height = Highest((Quad*)Table->Coordinates.Address, keys + i, direction, out long row);
            best = height > best.Height ? (height, row) : best;
        }

        return best;
    }

    /// <summary>
    /// The direction's longest coordinate picks a face of the cube, and the other two over it a cell.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private double LookUpHighest(Quad direction, out long row)
    {
        Quad sizes = Vector256.Abs(direction);
        Quad longest = Quads.Greatest(sizes);

        int axis = BitOperations.TrailingZeroCount(
            Vector256.Equals(sizes, longest).ExtractMostSignificantBits() | 0b100
        );
        int face = (2 * axis) + (int)((direction.ExtractMostSignificantBits() >> axis) & 1);
        uint last = (uint)Table->Resolution - 1;
        Quad half = Vector256.Create(0.5 * Table->Resolution);
        Quad scaled = Vector256.MultiplyAddEstimate(direction, half / longest, half);

        // The other two axes are found by arithmetic, as a branch here is mispredicted.
        double* places = (double*)&scaled;
        uint column = Math.Min((uint)double.ConvertToIntegerNative<int>(places[1 >> axis]), last);
        uint line = Math.Min((uint)double.ConvertToIntegerNative<int>(places[2 - (axis >> 1)]), last);
        ushort* cell =
            Table->At<ushort>(Table->CellsAt).Address
            + (CellSize * ((face * Table->FaceStep) + (line * Table->RowStep) + column));
        double height;
        if (cell[CellSize - 1] == Overflows)
        {
            (height, row) = HighestOfList(cell, direction);
        }
        else
        {
            height = Highest((Quad*)Table->Coordinates.Address, cell, direction, out row);
        }

        return height;
    }

    /// <summary>Scans in stretches, as a longer row number would take too many bits of a height.</summary>
    [MethodImpl(AggressiveInlining)]
    private double Scan(Vec3Lanes direction, out long row)
    {
        long mask = ScanMask;
        long pitch = Table->CoordinateStep;
        double* x = Table->Coordinates.Address;
        double best = Lanes.Least(VertexScan.Least(x, pitch, Math.Min(Count, VertexScan.Capacity), direction, mask));
        long start = 0;
        for (long first = VertexScan.Capacity; first < Count; first += VertexScan.Capacity)
        {
            long count = Math.Min(Count - first, VertexScan.Capacity);
            double height = Lanes.Least(VertexScan.Least(x + first, pitch, count, direction, mask));
            if (height < best)
            {
                best = height;
                start = first;
            }
        }

        row = Math.Min(start + (BitConverter.DoubleToInt64Bits(best) & mask), Count - 1);
        return best;
    }
}
