namespace MinNorm;

/// <summary>A block of columns of a few long rows, converted to double and held in the nearest caches.</summary>
internal readonly unsafe struct Tile
{
    /// <summary>Columns per block.</summary>
    public const int Width = 256;

    /// <summary>Rows per side of a register block: nine sums and four operands fit sixteen registers.</summary>
    private const int Side = 3;

    private readonly Rows _rows;
    private readonly Cells<Lane> _sums;
    private readonly long _count;

    public Tile(ref Run run, long count)
    {
        _count = (count + Side - 1) / Side * Side;
        _rows = run.TakeRows(_count + 2, Width);
        _sums = run.Take<Lane>(_count * _count);
        for (long i = 0; i < _count && !run.Failed; i++)
        {
            _rows[i].Clear();
        }
    }

    public Row this[long row] => _rows[row];

    /// <summary>Two more rows of the same width, for the caller's use.</summary>
    public Row Spare(int which) => _rows[_count + which];

    public static double Bytes(double count) => ((count + Side + 2) * Width * 8) + ((count + Side) * (count + Side) * 64) + (2 * Arena.Alignment);

    /// <summary>Reads factor × one block of a view into the rows from the given one, and prefetches the next block.</summary>
    public void Read(in Points view, long firstColumn, long firstRow, double factor)
    {
        long columns = Math.Min(Width, view.Dimension - firstColumn), bytes = Width * view.ElementSize;
        for (long row = 0; row < view.Count; row++)
        {
            byte* next = view.At(row, firstColumn + Width);
            for (long offset = 0; offset < bytes; offset += 64)
            {
                Lanes.Prefetch(next + offset);
            }

            _rows[firstRow + row].Read(view, row, firstColumn, columns, factor);
        }
    }

    public void ClearProducts() => _sums.Fill(0, _count * _count, default);

    /// <summary>Adds this block's share to the product of every row with each one before it and itself.</summary>
    public void AddProducts()
    {
        for (long i = 0; i < _count; i += Side)
        {
            for (long j = 0; j <= i; j += Side)
            {
                AddBlock(_rows[i].Data, _rows[j].Data, _sums.Address + (i * _count) + j, _count);
            }
        }
    }

    /// <summary>The product of a row with one that is not after it.</summary>
    public double Product(long row, long earlier) => Vector.Sum(_sums[(row * _count) + earlier]);

    private static void AddBlock(double* a, double* b, Lane* sums, long pitch)
    {
        Lane s00 = default, s01 = default, s02 = default, s10 = default, s11 = default, s12 = default, s20 = default, s21 = default, s22 = default;
        for (double* end = a + Width; a < end; a += Lanes.Width, b += Lanes.Width)
        {
            Lane b0 = Vector.Load(b), b1 = Vector.Load(b + Width), b2 = Vector.Load(b + (2 * Width));
            Accumulate(Vector.Load(a), b0, b1, b2, ref s00, ref s01, ref s02);
            Accumulate(Vector.Load(a + Width), b0, b1, b2, ref s10, ref s11, ref s12);
            Accumulate(Vector.Load(a + (2 * Width)), b0, b1, b2, ref s20, ref s21, ref s22);
        }

        Store(sums, s00, s01, s02);
        Store(sums + pitch, s10, s11, s12);
        Store(sums + (2 * pitch), s20, s21, s22);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Accumulate(Lane a, Lane b0, Lane b1, Lane b2, ref Lane s0, ref Lane s1, ref Lane s2)
    {
        s0 = Lanes.MulAdd(a, b0, s0);
        s1 = Lanes.MulAdd(a, b1, s1);
        s2 = Lanes.MulAdd(a, b2, s2);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Store(Lane* sums, Lane s0, Lane s1, Lane s2)
    {
        sums[0] += s0;
        sums[1] += s1;
        sums[2] += s2;
    }
}
