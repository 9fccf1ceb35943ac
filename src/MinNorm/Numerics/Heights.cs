namespace MinNorm.Numerics;

/// <summary>
/// The scan: the height direction · p of a range of points, and in the same read their squared
/// lengths if wanted. A point's height does not depend on its place in the range or in memory.
/// </summary>
internal static unsafe class Heights
{
    /// <summary>Bytes ahead of the read at which to prefetch: about one memory latency at full bandwidth.</summary>
    private const int Lookahead = 4096;

    /// <summary>
    /// Bytes up to which a set stays in the second-level cache, where prefetching only costs instructions.
    /// </summary>
    private const long Cached = 1 << 18;

    /// <summary>Fills the heights, with infinity from the count to the next multiple of the widest vector.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Measure(in Points view, long first, long count, Row direction, Ptr<double> heights) =>
        Dispatch<No>(view, first, count, direction.Data, heights.Address, null, 1);

    /// <summary>Also fills the squared lengths of unit × p. Their padding is undefined.</summary>
    public static void Measure(
        in Points view,
        long first,
        long count,
        Row direction,
        Ptr<double> heights,
        Ptr<double> squares,
        double unit
    ) => Dispatch<Yes>(view, first, count, direction.Data, heights.Address, squares.Address, unit);

    /// <summary>Asks for a few rows early, if they or their columns are packed.</summary>
    public static void Prefetch(in Points view, long first, long count)
    {
        bool downColumns = view.RowStride == view.ElementSize;
        long bytes = view.RowStride <= 2 * view.Dimension * view.ElementSize ? count * view.RowStride : 0;
        for (long column = 0; column < (downColumns ? view.Dimension : 1); column++)
        {
            for (long at = 0; at < bytes; at += 64)
            {
                Lanes.Prefetch(view.At(first, column) + at);
            }
        }
    }

    private static void Dispatch<TSquares>(
        in Points view,
        long first,
        long count,
        double* direction,
        double* heights,
        double* squares,
        double unit
    )
        where TSquares : struct, IFlag
    {
        if (view.Element == Element.Float64)
        {
            ByLayout<Float64, TSquares>(view, first, count, direction, heights, squares, unit);
        }
        else
        {
            ByLayout<Float32, TSquares>(view, first, count, direction, heights, squares, unit);
        }

        Values.Pad(new Ptr<double>(heights), count, double.PositiveInfinity);
    }

    [MethodImpl(AggressiveInlining)]
    private static void ByLayout<T, TSquares>(
        in Points view,
        long first,
        long count,
        double* direction,
        double* heights,
        double* squares,
        double unit
    )
        where T : struct, IElement
        where TSquares : struct, IFlag
    {
        bool downColumns = view.RowStride == T.Size;
        if (view.ColumnStride == T.Size && !downColumns && view.Count * view.Dimension > Cached / T.Size)
        {
            AlongRows<T, TSquares, Yes>(view, first, count, direction, heights, squares, unit);
        }
        else if (view.ColumnStride == T.Size && !downColumns)
        {
            AlongRows<T, TSquares, No>(view, first, count, direction, heights, squares, unit);
        }
        else if (downColumns)
        {
            DownColumns<T, TSquares>(view, first, count, direction, heights, squares, unit);
        }
        else
        {
            OneByOne<T, TSquares>(view, first, count, direction, heights, squares, unit);
        }
    }

    /// <summary>
    /// Four rows at a time share each load of the direction, and are summed across lanes together. The processor's own
    /// prefetcher loses track of such interleaved rows, so data that is far away is asked for in order.
    /// </summary>
    private static void AlongRows<T, TSquares, TFar>(
        in Points view,
        long first,
        long count,
        double* direction,
        double* heights,
        double* squares,
        double unit
    )
        where T : struct, IElement
        where TFar : struct, IFlag
        where TSquares : struct, IFlag
    {
        long stride = view.RowStride;
        long whole = view.Dimension & -Lanes.Width;
        long rest = view.Dimension - whole;
        Lane mask = T.Mask(rest);
        Lane by = new(unit);
        Lane earlier = default;
        Lane earlierSquares = default;
        byte* a = view.At(first, 0);
        long rounded = Lanes.Width == 8 ? Lanes.Pad(count) : count;
        long lead = Math.Max(4 * stride, Lookahead);
        for (long row = 0; row < rounded; row += 4, a += 4 * stride)
        {
            byte* b = a + stride;
            byte* c = b + stride;
            byte* d = c + stride;
            if (row + 4 > count)
            {
                // Places beyond the end repeat the last row.
                d = view.At(first + count - 1, 0);
                a = row < count ? a : d;
                b = row + 1 < count ? b : d;
                c = row + 2 < count ? c : d;
            }

            Sums sums = default;
            byte* ahead = a + lead;
            long j = 0;
            for (; j < whole; j += Lanes.Width)
            {
                long at = j * T.Size;
                Lanes.Prefetch(ahead + (4 * at), TFar.On ? 4 * Lanes.Width * T.Size : 0);
                sums.Add<TSquares>(
                    T.Load(a + at),
                    T.Load(b + at),
                    T.Load(c + at),
                    T.Load(d + at),
                    Vector.Load(direction + j),
                    by
                );
            }

            if (rest != 0)
            {
                long at = j * T.Size;
                Lanes.Prefetch(ahead + (4 * at), TFar.On ? 4 * Lanes.Width * T.Size : 0);
                sums.Add<TSquares>(
                    T.LoadPart(a + at, mask),
                    T.LoadPart(b + at, mask),
                    T.LoadPart(c + at, mask),
                    T.LoadPart(d + at, mask),
                    Vector.Load(direction + j),
                    by
                );
            }

            Finish(sums.A, sums.B, sums.C, sums.D, heights, row, ref earlier);
            if (TSquares.On)
            {
                Finish(sums.SquareA, sums.SquareB, sums.SquareC, sums.SquareD, squares, row, ref earlierSquares);
            }
        }
    }

    /// <summary>Stores four totals. Eight lanes take two groups to fill, so the first group waits.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Finish(Lane a, Lane b, Lane c, Lane d, double* totals, long row, ref Lane waiting)
    {
        Lane front = Lanes.FoldLanes(a, b);
        Lane back = Lanes.FoldLanes(c, d);
        if (Lanes.Width == 2)
        {
            front.Store(totals + row);
            back.Store(totals + row + 2);
        }
        else if (Lanes.Width == 4)
        {
            Lanes.FoldPairs(front, back).Store(totals + row);
        }
        else if ((row & 4) == 0)
        {
            waiting = Lanes.FoldPairs(front, back);
        }
        else
        {
            Lanes.FoldPairs(waiting, Lanes.FoldPairs(front, back)).Store(totals + row - 4);
        }
    }

    /// <summary>
    /// Column-major data: one point per lane, and a few columns per sweep so that memory sees few streams.
    /// </summary>
    private static void DownColumns<T, TSquares>(
        in Points view,
        long first,
        long count,
        double* direction,
        double* heights,
        double* squares,
        double unit
    )
        where T : struct, IElement
        where TSquares : struct, IFlag
    {
        const int Streams = 8;
        long stride = view.ColumnStride;
        long w = Lanes.Width;
        long size = w * T.Size;
        Lane by = new(unit);
        for (long column = 0; column < view.Dimension; column += Streams)
        {
            long end = Math.Min(column + Streams, view.Dimension);
            long row = 0;
            byte* top = view.At(first, column);
            for (; row + (4 * w) <= count; row += 4 * w)
            {
                Sums sums = default;
                if (column > 0)
                {
                    Load(heights + row, out sums.A, out sums.B, out sums.C, out sums.D);
                    Load(
                        (TSquares.On ? squares : heights) + row,
                        out sums.SquareA,
                        out sums.SquareB,
                        out sums.SquareC,
                        out sums.SquareD
                    );
                }

                byte* source = top + (row * T.Size);
                for (long j = column; j < end; j++, source += stride)
                {
                    Lanes.Prefetch(source + (Lookahead / Streams), 4 * Lanes.Width * T.Size);
                    sums.Add<TSquares>(
                        T.Load(source),
                        T.Load(source + size),
                        T.Load(source + (2 * size)),
                        T.Load(source + (3 * size)),
                        new Lane(direction[j]),
                        by
                    );
                }

                Store(heights + row, sums.A, sums.B, sums.C, sums.D);
                if (TSquares.On)
                {
                    Store(squares + row, sums.SquareA, sums.SquareB, sums.SquareC, sums.SquareD);
                }
            }

            for (; row < count; row += w)
            {
                Lane sum = column == 0 ? default : Vector.Load(heights + row);
                Lane square = column == 0 || !TSquares.On ? default : Vector.Load(squares + row);
                byte* source = top + (row * T.Size);
                for (long j = column; j < end; j++, source += stride)
                {
                    Lane value = row + w <= count ? T.Load(source) : T.LoadPart(source, T.Mask(count - row));
                    sum = Lanes.MulAdd(value, new Lane(direction[j]), sum);
                    square = Square(value, by, square);
                }

                sum.Store(heights + row);
                if (TSquares.On)
                {
                    square.Store(squares + row);
                }
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Load(double* source, out Lane a, out Lane b, out Lane c, out Lane d)
    {
        a = Vector.Load(source);
        b = Vector.Load(source + Lanes.Width);
        c = Vector.Load(source + (2 * Lanes.Width));
        d = Vector.Load(source + (3 * Lanes.Width));
    }

    [MethodImpl(AggressiveInlining)]
    private static void Store(double* target, Lane a, Lane b, Lane c, Lane d)
    {
        a.Store(target);
        b.Store(target + Lanes.Width);
        c.Store(target + (2 * Lanes.Width));
        d.Store(target + (3 * Lanes.Width));
    }

    /// <summary>Neither rows nor columns are contiguous, so there is nothing to load a vector from.</summary>
    private static void OneByOne<T, TSquares>(
        in Points view,
        long first,
        long count,
        double* direction,
        double* heights,
        double* squares,
        double unit
    )
        where T : struct, IElement
        where TSquares : struct, IFlag
    {
        long stride = view.ColumnStride;
        long dimension = view.Dimension;
        for (long row = 0; row < count; row++)
        {
            byte* source = view.At(first + row, 0);
            double sum = 0;
            double square = 0;
            for (long j = 0; j < dimension; j++, source += stride)
            {
                double value = T.Read(source);
                sum += value * direction[j];
                square += TSquares.On ? value * unit * (value * unit) : 0;
            }

            heights[row] = sum;
            if (TSquares.On)
            {
                squares[row] = square;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Lane Square(Lane value, Lane unit, Lane sum)
    {
        value *= unit;
        return Lanes.MulAdd(value, value, sum);
    }

    private struct Sums
    {
        public Lane A;
        public Lane B;
        public Lane C;
        public Lane D;
        public Lane SquareA;
        public Lane SquareB;
        public Lane SquareC;
        public Lane SquareD;

        [MethodImpl(AggressiveInlining)]
        public void Add<TSquares>(Lane a, Lane b, Lane c, Lane d, Lane direction, Lane unit)
            where TSquares : struct, IFlag
        {
            A = Lanes.MulAdd(a, direction, A);
            B = Lanes.MulAdd(b, direction, B);
            C = Lanes.MulAdd(c, direction, C);
            D = Lanes.MulAdd(d, direction, D);
            if (TSquares.On)
            {
                SquareA = Square(a, unit, SquareA);
                SquareB = Square(b, unit, SquareB);
                SquareC = Square(c, unit, SquareC);
                SquareD = Square(d, unit, SquareD);
            }
        }
    }
}
