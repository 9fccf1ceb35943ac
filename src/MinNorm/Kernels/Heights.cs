namespace MinNorm;

/// <summary>A choice that is made at compile time, so that a loop pays only for what it uses.</summary>
internal interface IFlag
{
    static abstract bool On { get; }
}

internal readonly struct Yes : IFlag
{
    public static bool On => true;
}

internal readonly struct No : IFlag
{
    public static bool On => false;
}

/// <summary>
/// The scan: the height direction · p of a range of points, and in the same read their squared
/// lengths if wanted. A point's height does not depend on its place in the range or in memory.
/// </summary>
internal static unsafe class Heights
{
    /// <summary>Bytes ahead of the read at which to prefetch: about one memory latency at full bandwidth.</summary>
    private const int Lookahead = 4096;

    /// <summary>Bytes up to which a set stays in the second-level cache, where prefetching only costs instructions.</summary>
    private const long Cached = 1 << 18;

    /// <summary>Fills the heights, with infinity from the count to the next multiple of the widest vector.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Measure(in Points view, long first, long count, Row direction, Cells<double> heights) =>
        Dispatch<No>(view, first, count, direction.Data, heights.Address, null, 1);

    /// <summary>Also fills the squared lengths of unit × p. Their padding is undefined.</summary>
    public static void Measure(in Points view, long first, long count, Row direction, Cells<double> heights, Cells<double> squares, double unit) =>
        Dispatch<Yes>(view, first, count, direction.Data, heights.Address, squares.Address, unit);

    private static void Dispatch<TSquares>(in Points view, long first, long count, double* direction, double* heights, double* squares, double unit)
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

        Values.Pad(new Cells<double>(heights), count, double.PositiveInfinity);
    }

    [MethodImpl(AggressiveInlining)]
    private static void ByLayout<T, TSquares>(in Points view, long first, long count, double* direction, double* heights, double* squares, double unit)
        where T : struct, IElement
        where TSquares : struct, IFlag
    {
        bool downColumns = view.RowStride == T.Size;
        if (view.ColumnStride == T.Size && !downColumns && view.Count * view.RowStride > Cached)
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

    /// <summary>Four rows at a time share each load of the direction, and are summed across lanes together.</summary>
    private static void AlongRows<T, TSquares, TFar>(in Points view, long first, long count, double* direction, double* heights, double* squares, double unit)
        where T : struct, IElement
        where TFar : struct, IFlag
        where TSquares : struct, IFlag
    {
        long stride = view.RowStride, whole = view.Dimension & -Lanes.Width, rest = view.Dimension - whole;
        Lane mask = T.Mask(rest), by = new(unit), earlier = default, earlierSquares = default;
        byte* a = view.At(first, 0);
        long rounded = Lanes.Width == 8 ? Lanes.Pad(count) : count, lead = Math.Max(4 * stride, Lookahead);
        for (long row = 0; row < rounded; row += 4, a += 4 * stride)
        {
            byte* b = a + stride, c = b + stride, d = c + stride;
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
                ahead = Prefetch<T, TFar>(ahead);
                sums.Add<TSquares>(T.Load(a + at), T.Load(b + at), T.Load(c + at), T.Load(d + at), Vector.Load(direction + j), by);
            }

            if (rest != 0)
            {
                long at = j * T.Size;
                Prefetch<T, TFar>(ahead);
                sums.Add<TSquares>(
                    T.LoadPart(a + at, mask), T.LoadPart(b + at, mask), T.LoadPart(c + at, mask), T.LoadPart(d + at, mask), Vector.Load(direction + j), by);
            }

            Finish(sums.A, sums.B, sums.C, sums.D, heights, row, ref earlier);
            if (TSquares.On)
            {
                Finish(sums.SquareA, sums.SquareB, sums.SquareC, sums.SquareD, squares, row, ref earlierSquares);
            }
        }
    }

    /// <summary>Asks for as many bytes as one step over four rows reads. The processor's own prefetcher loses track of interleaved rows.</summary>
    [MethodImpl(AggressiveInlining)]
    private static byte* Prefetch<T, TFar>(byte* ahead)
        where T : struct, IElement
        where TFar : struct, IFlag
    {
        int bytes = 4 * Lanes.Width * T.Size;
        for (int offset = 0; TFar.On && offset < bytes; offset += 64)
        {
            Lanes.Prefetch(ahead + offset);
        }

        return ahead + bytes;
    }

    /// <summary>Stores four totals. Eight lanes take two groups to fill, so the first group waits.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Finish(Lane a, Lane b, Lane c, Lane d, double* totals, long row, ref Lane waiting)
    {
        Lane front = Lanes.Fold(a, b), back = Lanes.Fold(c, d);
        if (Lanes.Width == 2)
        {
            front.Store(totals + row);
            back.Store(totals + row + 2);
        }
        else if (Lanes.Width == 4)
        {
            Lanes.Fold(front, back).Store(totals + row);
        }
        else if ((row & 4) == 0)
        {
            waiting = Lanes.Fold(front, back);
        }
        else
        {
            Lanes.Fold(waiting, Lanes.Fold(front, back)).Store(totals + row - 4);
        }
    }

    /// <summary>Column-major data: one point per lane, and a few columns per sweep so that memory sees few streams.</summary>
    private static void DownColumns<T, TSquares>(in Points view, long first, long count, double* direction, double* heights, double* squares, double unit)
        where T : struct, IElement
        where TSquares : struct, IFlag
    {
        const int Streams = 8;
        long whole = count & -Lanes.Width, stride = view.ColumnStride;
        Lane mask = T.Mask(count - whole), by = new(unit);
        for (long column = 0; column < view.Dimension; column += Streams)
        {
            long end = Math.Min(column + Streams, view.Dimension);
            byte* top = view.At(first, column);
            long ahead = end < view.Dimension ? Streams * stride : (count * T.Size) - (column * stride);
            for (long row = 0; row < count; row += Lanes.Width)
            {
                Lane sum = column == 0 ? default : Vector.Load(heights + row);
                Lane square = column == 0 || !TSquares.On ? default : Vector.Load(squares + row);
                byte* source = top + (row * T.Size);
                for (long j = column; j < end; j++, source += stride)
                {
                    Lanes.Prefetch(source + ahead);
                    Lane value = row < whole ? T.Load(source) : T.LoadPart(source, mask);
                    sum = Lanes.MulAdd(value, new Lane(direction[j]), sum);
                    square = TSquares.On ? Square(value, by, square) : square;
                }

                sum.Store(heights + row);
                if (TSquares.On)
                {
                    square.Store(squares + row);
                }
            }
        }
    }

    /// <summary>Neither rows nor columns are contiguous, so there is nothing to load a vector from.</summary>
    private static void OneByOne<T, TSquares>(in Points view, long first, long count, double* direction, double* heights, double* squares, double unit)
        where T : struct, IElement
        where TSquares : struct, IFlag
    {
        long stride = view.ColumnStride, dimension = view.Dimension;
        for (long row = 0; row < count; row++)
        {
            byte* source = view.At(first + row, 0);
            double sum = 0, square = 0;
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
        public Lane A, B, C, D, SquareA, SquareB, SquareC, SquareD;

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
