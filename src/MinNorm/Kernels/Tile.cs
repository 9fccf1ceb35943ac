namespace MinNorm;

/// <summary>A block of columns of a few long rows, converted to double and held in the nearest cache, and the products of those rows.</summary>
internal readonly unsafe struct Tile
{
    /// <summary>Columns per block.</summary>
    public const int Width = 256;

    /// <summary>Rows per side of a register block. The first group may have one more: twelve sums and four operands fit sixteen registers.</summary>
    private const int Side = 3;

    private readonly Rows _rows;
    private readonly Cells<Lane> _sums;
    private readonly long _count;

    public Tile(ref Run run, long count)
    {
        _count = count % Side == 1 && count > Side ? count : (count + Side - 1) / Side * Side;
        _rows = run.TakeRows(_count + 3, Width);
        _sums = run.Take<Lane>(_count * _count);
        for (long i = 0; i < _count && !run.Failed; i++)
        {
            _rows[i].Clear();
        }
    }

    public static double Bytes(double count) => ((count + Side + 3) * Width * 8) + ((count + Side) * (count + Side) * 64) + (2 * Arena.Alignment);

    /// <summary>Three more rows of the same width, for the caller's use.</summary>
    public Row Spare(int which) => _rows[_count + which];

    /// <summary>Copies a view of up to a block's columns to the rows from the given one, and returns the copy.</summary>
    public Points Read(in Points block, long firstRow)
    {
        for (long row = 0; row < block.Count; row++)
        {
            _rows[firstRow + row].Read(block, row, 0, block.Dimension, 1);
        }

        return Points.Of(_rows[firstRow].Cells, block.Count, block.Dimension, Width);
    }

    public void ClearProducts() => _sums.Fill(0, _count * _count, default);

    /// <summary>Adds this block's share to the product of every row with each one before it and itself, and prefetches the blocks after these.</summary>
    public void AddProducts(in Two<Points> blocks)
    {
        long first = Side + (_count % Side), fetched = 0;
        for (long i = 0; i < _count; i = i == 0 ? first : i + Side)
        {
            for (long j = 0; j <= i; j = j == 0 ? first : j + Side, fetched += 2)
            {
                double* a = _rows[i].Data, b = _rows[j].Data;
                Lane* sums = _sums.Address + (i * _count) + j;
                byte* one = Ahead(blocks, fetched), two = Ahead(blocks, fetched + 1);
                long step = Lanes.Width * blocks[0].ElementSize;
                switch (i == j, j == 0 && first > Side)
                {
                    case (true, true): AddBlock<Yes, Yes>(a, b, sums, _count, one, two, step); break;
                    case (true, false): AddBlock<Yes, No>(a, b, sums, _count, one, two, step); break;
                    case (false, true): AddBlock<No, Yes>(a, b, sums, _count, one, two, step); break;
                    default: AddBlock<No, No>(a, b, sums, _count, one, two, step); break;
                }
            }
        }
    }

    /// <summary>The product of a row with one that is not after it.</summary>
    public double Product(long row, long earlier) => Lanes.Sum(_sums[(row * _count) + earlier]);

    /// <summary>Where one row's share of the next block starts.</summary>
    private static byte* Ahead(in Two<Points> blocks, long row)
    {
        ref readonly Points view = ref blocks[row < blocks[0].Count || blocks[1].Count == 0 ? 0 : 1];
        row = Math.Min(row - (row < blocks[0].Count || blocks[1].Count == 0 ? 0 : blocks[0].Count), view.Count - 1);
        return view.RowStride == view.ElementSize ? view.At(row * Width, Width) : view.At(row, Width);
    }

    /// <summary>
    /// Three rows from a by three from b, or by four if wide. On the diagonal a is b, and only the lower triangle is formed.
    /// Prefetches spread through the arithmetic hide the wait for memory.
    /// </summary>
    private static void AddBlock<TDiagonal, TWide>(double* a, double* b, Lane* sums, long pitch, byte* one, byte* two, long step)
        where TDiagonal : struct, IFlag
        where TWide : struct, IFlag
    {
        Lane s00 = default, s01 = default, s02 = default, s03 = default, s10 = default, s11 = default, s12 = default, s13 = default;
        Lane s20 = default, s21 = default, s22 = default, s23 = default;
        for (double* end = a + Width; a < end; a += Lanes.Width, b += Lanes.Width, one += step, two += step)
        {
            Lanes.Prefetch(one);
            Lanes.Prefetch(two);
            Lane a0 = Vector.Load(a), a1 = Vector.Load(a + Width), a2 = Vector.Load(a + (2 * Width));
            Accumulate(TDiagonal.On ? a0 : Vector.Load(b), a0, a1, a2, ref s00, ref s10, ref s20);
            if (TDiagonal.On)
            {
                (s11, s21, s22) = (Lanes.MulAdd(a1, a1, s11), Lanes.MulAdd(a1, a2, s21), Lanes.MulAdd(a2, a2, s22));
            }
            else
            {
                Accumulate(Vector.Load(b + Width), a0, a1, a2, ref s01, ref s11, ref s21);
                Accumulate(Vector.Load(b + (2 * Width)), a0, a1, a2, ref s02, ref s12, ref s22);
            }

            if (TWide.On)
            {
                Lane b3 = Vector.Load(b + (3 * Width));
                Accumulate(b3, a0, a1, a2, ref s03, ref s13, ref s23);
                s01 = TDiagonal.On ? Lanes.MulAdd(b3, b3, s01) : s01;
            }
        }

        Store(sums, pitch, s00, s10, s20);
        Store(sums + 1, pitch, s01, s11, s21);
        Store(sums + 2, pitch, s02, s12, s22);
        if (TWide.On)
        {
            Store(TDiagonal.On ? sums + (3 * pitch) : sums + 3, TDiagonal.On ? 1 : pitch, s03, s13, s23);
            sums[TDiagonal.On ? (3 * pitch) + 3 : 0] += TDiagonal.On ? s01 : default;
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Accumulate(Lane b, Lane a0, Lane a1, Lane a2, ref Lane s0, ref Lane s1, ref Lane s2)
    {
        s0 = Lanes.MulAdd(b, a0, s0);
        s1 = Lanes.MulAdd(b, a1, s1);
        s2 = Lanes.MulAdd(b, a2, s2);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Store(Lane* sums, long step, Lane s0, Lane s1, Lane s2)
    {
        sums[0] += s0;
        sums[step] += s1;
        sums[2 * step] += s2;
    }
}
