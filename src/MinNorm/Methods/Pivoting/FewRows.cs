namespace MinNorm.Methods.Pivoting;

/// <summary>
/// The products of rows that are too few to fill a panel of <see cref="MatrixTile{T}"/>, a block of columns at a time.
/// The block is read in place if it can be, and else from a copy.
/// </summary>
internal unsafe struct FewRows
{
    /// <summary>Columns per block.</summary>
    public const int Width = 256;

    public const int Most = 40;

    /// <summary>
    /// Rows per side of a register block. The first group may have one more: twelve sums and four operands fit sixteen
    /// registers.
    /// </summary>
    private const int Side = 3;

    /// <summary>Bytes along each row at which to prefetch.</summary>
    private const int Lookahead = 2048;

    public readonly long Count;

    /// <summary>Each row of the block, and rows of zeros to fill the last group.</summary>
    public readonly byte** Sources;
    public readonly Lane* Sums;
    public Element Element;

    private readonly Rows _copies;
    private readonly long _padded;

    public FewRows(ref Run run, long count)
    {
        Count = count;
        _padded = count % Side == 1 && count > Side ? count : (count + Side - 1) / Side * Side;
        _copies = run.TakeRows(_padded, Width);
        Sources = (byte**)run.Take<nint>(_padded).Address;
        Sums = run.Take<Lane>(_padded * _padded).Address;
        for (long i = count; i < _padded && !run.Failed; i++)
        {
            _copies[i].Clear();
            Sources[i] = (byte*)_copies[i].Data;
        }
    }

    public static double Bytes => ((Most + Side) * (Width + 1 + ((Most + Side) * 8)) * 8) + (3 * Arena.Alignment);

    /// <summary>
    /// Moves to the block from that column on, of P's rows and then Q's. Columns beyond the last are zero.
    /// </summary>
    public void MoveTo(in Two<Points> sets, long first)
    {
        bool inPlace =
            first + Width <= sets[0].Dimension
            && sets[0].ColumnStride == sets[0].ElementSize
            && (
                sets[1].Count == 0
                || (sets[1].Element == sets[0].Element && sets[1].ColumnStride == sets[1].ElementSize)
            );
        Element = inPlace ? sets[0].Element : Element.Float64;
        for (int side = 0, row = 0; side < 2 && row < Count; side++)
        {
            ref readonly Points set = ref sets[side];
            long columns = Math.Min(Width, set.Dimension - first);
            bool turned = !inPlace && columns == Width && set.RowStride == set.ElementSize;
            if (turned)
            {
                Transposition.Copy(set.Transposed().Slice(first, Width), _copies[row].Data, Width, Width);
            }

            for (long i = 0; i < set.Count; i++, row++)
            {
                Sources[row] = inPlace ? set.At(i, first) : (byte*)_copies[row].Data;
                if (!inPlace && !turned)
                {
                    _copies[row].Read(set, i, first, columns, 1);
                }
            }
        }
    }

    public readonly void ClearProducts() =>
        new Row(new Ptr<double>((double*)Sums), _padded * _padded * Lanes.Width).Clear();

    /// <summary>Adds this block's share to the product of every row with each one before it and itself.</summary>
    public readonly void AddProducts()
    {
        if (Element == Element.Float64)
        {
            AddProducts<Float64>();
        }
        else
        {
            AddProducts<Float32>();
        }
    }

    /// <summary>The product of a row with one that is not after it.</summary>
    public readonly double Product(long row, long earlier) => Lanes.Sum(Sums[(row * _padded) + earlier]);

    private readonly void AddProducts<T>()
        where T : struct, IElement
    {
        long first = Side + (_padded % Side);
        long fetched = 0;
        for (long i = 0; i < _padded; i = i == 0 ? first : i + Side)
        {
            for (long j = 0; j <= i; j = j == 0 ? first : j + Side, fetched += 2)
            {
                byte** a = Sources + i;
                byte** b = Sources + j;
                Lane* sums = Sums + (i * _padded) + j;
                byte* one = Sources[Math.Min(fetched, Count - 1)] + Lookahead;
                byte* two = Sources[Math.Min(fetched + 1, Count - 1)] + Lookahead;
                switch (i == j, j == 0 && first > Side)
                {
                    case (true, true):
                        AddBlock<T, Yes, Yes>(a, b, sums, _padded, one, two);
                        break;
                    case (true, false):
                        AddBlock<T, Yes, No>(a, b, sums, _padded, one, two);
                        break;
                    case (false, true):
                        AddBlock<T, No, Yes>(a, b, sums, _padded, one, two);
                        break;
                    default:
                        AddBlock<T, No, No>(a, b, sums, _padded, one, two);
                        break;
                }
            }
        }
    }

    /// <summary>
    /// Three rows from a by three from b, or by four if wide. On the diagonal a is b, and only the lower triangle is
    /// formed. Prefetches spread through the arithmetic hide the wait for memory.
    /// </summary>
    private static void AddBlock<T, TDiagonal, TWide>(byte** a, byte** b, Lane* sums, long pitch, byte* one, byte* two)
        where T : struct, IElement
        where TDiagonal : struct, IFlag
        where TWide : struct, IFlag
    {
        Lane s00 = default;
        Lane s01 = default;
        Lane s02 = default;
        Lane s03 = default;
        Lane s10 = default;
        Lane s11 = default;
        Lane s12 = default;
        Lane s13 = default;
        Lane s20 = default;
        Lane s21 = default;
        Lane s22 = default;
        Lane s23 = default;
        byte* rowA0 = a[0];
        byte* rowA1 = a[1];
        byte* rowA2 = a[2];
        byte* rowB0 = b[0];
        byte* rowB1 = b[1];
        byte* rowB2 = b[2];
        byte* rowB3 = b[TWide.On ? 3 : 0];
        for (long at = 0; at < Width * T.Size; at += Lanes.Width * T.Size)
        {
            Lanes.Prefetch(one + at);
            Lanes.Prefetch(two + at);
            Lane a0 = T.Load(rowA0 + at);
            Lane a1 = T.Load(rowA1 + at);
            Lane a2 = T.Load(rowA2 + at);
            Accumulate(TDiagonal.On ? a0 : T.Load(rowB0 + at), a0, a1, a2, ref s00, ref s10, ref s20);
            if (TDiagonal.On)
            {
                s11 = Lanes.MulAdd(a1, a1, s11);
                s21 = Lanes.MulAdd(a1, a2, s21);
                s22 = Lanes.MulAdd(a2, a2, s22);
            }
            else
            {
                Accumulate(T.Load(rowB1 + at), a0, a1, a2, ref s01, ref s11, ref s21);
                Accumulate(T.Load(rowB2 + at), a0, a1, a2, ref s02, ref s12, ref s22);
            }

            if (TWide.On)
            {
                Lane b3 = T.Load(rowB3 + at);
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
