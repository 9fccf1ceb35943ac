using System.Runtime.Intrinsics;

namespace MinNorm.Shapes;

/// <summary>
/// The support map of a <see cref="VertexTable"/>: a prepared hull's, or a copy of a set that is too large for the
/// stack. Its rows are the table's own, until <see cref="Rename"/> makes them the caller's.
/// </summary>
internal readonly unsafe struct VertexLookup : ISupportMap
{
    /// <summary>Vertices per cell of a cube map, and per block of a longer list.</summary>
    public const int CellSize = 8;

    /// <summary>
    /// In a cell's last place: the cell holds the start and the length of a longer list, as two integers.
    /// </summary>
    public const ushort Overflows = ushort.MaxValue;

    private readonly VertexTable* _table;

    [MethodImpl(AggressiveInlining)]
    public VertexLookup(in VertexTable table) => _table = (VertexTable*)Unsafe.AsPointer(in table);

    public long Count => _table->Count;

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
            _table->Layout == VertexLayout.CubeMap
                ? CellSize - 1
                : VertexScan<No>.RowMask(Math.Min(Count, VertexScan.Capacity), 1);
    }

    public Vec3Quad this[long row]
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            double* x = _table->Coordinates.Address + (row * _table->VertexStep);
            long step = _table->CoordinateStep;
            return new Vec3Quad(Vector256.Create(x[0]), Vector256.Create(x[step]), Vector256.Create(x[2 * step]));
        }
    }

    [MethodImpl(AggressiveInlining)]
    public bool Has(int row) => (uint)row < Count;

    [MethodImpl(AggressiveInlining)]
    public Vec3Quad Vertex(Lane extreme, long row) => this[row];

    [MethodImpl(AggressiveInlining)]
    public void Rename(in Support support)
    {
        if (_table->RowsAt != 0 && support.Indices.Exists)
        {
            // The places after the last repeat it, so that no branch depends on the count.
            Ptr<long> rows = _table->Rows;
            long last = support.Count - 1;
            long second = Math.Min(last, 1);
            long third = Math.Min(last, 2);
            long rowOfFirst = rows[support.Indices[0]];
            long rowOfSecond = rows[support.Indices[second]];
            long rowOfThird = rows[support.Indices[third]];
            support.Indices[last] = rows[support.Indices[last]];
            support.Indices[third] = rowOfThird;
            support.Indices[second] = rowOfSecond;
            support.Indices[0] = rowOfFirst;
        }
    }

    [MethodImpl(AggressiveInlining)]
    public Lane Extreme<TGreatest>(Vec3Lanes direction, out long row)
        where TGreatest : struct, IFlag => Extreme<TGreatest>(new Vec3Quad(direction).Packed, out row);

    [MethodImpl(Inlining.WhereItFits)]
    public Lane Extreme<TGreatest>(Quad direction, out long row)
        where TGreatest : struct, IFlag
    {
        double height =
            _table->Layout == VertexLayout.CubeMap
                ? LookUp<TGreatest>(direction, out row)
                : Scan<TGreatest>(new Vec3Lanes(Vec3.Of(direction)), out row);
        return Vector.CreateScalarUnsafe(height);
    }

    [MethodImpl(AggressiveInlining)]
    private static double Highest(Quad* vertices, ushort* keys, Quad direction, out long row)
    {
        Vector256<long> keep = Vector256.Create(~(CellSize - 1L));
        Quad front = Quads.Sums(
            vertices[keys[0]] * direction,
            vertices[keys[1]] * direction,
            vertices[keys[2]] * direction,
            vertices[keys[3]] * direction
        );
        Quad back = Quads.Sums(
            vertices[keys[4]] * direction,
            vertices[keys[5]] * direction,
            vertices[keys[6]] * direction,
            vertices[keys[7]] * direction
        );
        front = ((front.AsInt64() & keep) | Vector256.Create(0L, 1, 2, 3)).AsDouble();
        back = ((back.AsInt64() & keep) | Vector256.Create(4L, 5, 6, 7)).AsDouble();
        Quad four = Vector256.MaxNative(front, back);
        Vector128<double> two = Vector128.MaxNative(four.GetLower(), four.GetUpper());
        Vector128<double> best = Vector128.MaxNative(two, Vector128.Shuffle(two, Vector128.Create(1L, 0)));
        row = keys[best.AsInt64().ToScalar() & (CellSize - 1)];
        return best.ToScalar();
    }

    [MethodImpl(NoInlining)]
    private (double Height, long Row) HighestOfList(ushort* cell, Quad direction)
    {
        ushort* keys = _table->At<ushort>(_table->OverflowAt).Address + ((int*)cell)[0];
        (double Height, long Row) best = (double.NegativeInfinity, 0);
        for (int i = 0; i < ((int*)cell)[1]; i += CellSize)
        {
            double height = Highest((Quad*)_table->Coordinates.Address, keys + i, direction, out long row);
            best = height > best.Height ? (height, row) : best;
        }

        return best;
    }

    /// <summary>
    /// The direction's longest coordinate picks a face of the cube, and the other two over it a cell.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private double LookUp<TGreatest>(Quad direction, out long row)
        where TGreatest : struct, IFlag
    {
        Quad sizes = Vector256.Abs(direction);
        Quad longest = Quads.Greatest(sizes);
        direction = TGreatest.On ? direction : -direction;
        int axis = BitOperations.TrailingZeroCount(
            Vector256.Equals(sizes, longest).ExtractMostSignificantBits() | 0b100
        );
        int face = (2 * axis) + (int)((direction.ExtractMostSignificantBits() >> axis) & 1);
        uint last = (uint)_table->Resolution - 1;
        Quad half = Vector256.Create(0.5 * _table->Resolution);
        Quad scaled = Vector256.MultiplyAddEstimate(direction, half / longest, half);

        // The other two axes are found by arithmetic, as a branch here is mispredicted.
        double* places = (double*)&scaled;
        uint column = Math.Min((uint)double.ConvertToIntegerNative<int>(places[1 >> axis]), last);
        uint line = Math.Min((uint)double.ConvertToIntegerNative<int>(places[2 - (axis >> 1)]), last);
        ushort* cell =
            _table->At<ushort>(_table->CellsAt).Address
            + (CellSize * ((face * _table->FaceStep) + (line * _table->RowStep) + column));
        double height;
        if (cell[CellSize - 1] == Overflows)
        {
            (height, row) = HighestOfList(cell, direction);
        }
        else
        {
            height = Highest((Quad*)_table->Coordinates.Address, cell, direction, out row);
        }

        return TGreatest.On ? height : -height;
    }

    /// <summary>Scans in stretches, as a longer row number would take too many bits of a height.</summary>
    [MethodImpl(AggressiveInlining)]
    private double Scan<TGreatest>(Vec3Lanes direction, out long row)
        where TGreatest : struct, IFlag
    {
        long mask = ScanMask;
        long pitch = _table->CoordinateStep;
        double* x = _table->Coordinates.Address;
        double best = Lanes.Extreme<TGreatest>(
            VertexScan.Extremes<TGreatest>(x, pitch, Math.Min(Count, VertexScan.Capacity), direction, mask)
        );
        long start = 0;
        for (long first = VertexScan.Capacity; first < Count; first += VertexScan.Capacity)
        {
            long count = Math.Min(Count - first, VertexScan.Capacity);
            double height = Lanes.Extreme<TGreatest>(
                VertexScan.Extremes<TGreatest>(x + first, pitch, count, direction, mask)
            );
            if (TGreatest.On ? height > best : height < best)
            {
                best = height;
                start = first;
            }
        }

        row = Math.Min(start + (BitConverter.DoubleToInt64Bits(best) & mask), Count - 1);
        return best;
    }
}
