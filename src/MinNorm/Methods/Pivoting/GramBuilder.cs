namespace MinNorm.Methods.Pivoting;

/// <summary>
/// Forms the products of listed rows, a few hundred columns at a time. Threads take ranges of columns if the rows are
/// long, and else every so many panels; neither changes the order of any sum.
/// </summary>
internal unsafe struct GramBuilder<T> : IJob
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Column ranges that are summed separately and then in order, whatever the number of threads.</summary>
    private const long MostSegments = 16;

    /// <summary>Multiplications from which a part is worth a thread.</summary>
    private const long LeastPart = 1 << 23;

    private readonly Stack _stack;
    private readonly Ptr<long> _rows;
    private readonly long _segments;
    private readonly Ptr<Matrix<T>> _sums;
    private readonly Ptr<Scratch> _scratch;
    private readonly bool _isFew;
    private long _known;
    private long _count;
    private long _bands;

    /// <summary>
    /// The products go to the target, whose order is the capacity. Without a list, the rows come in order.
    /// </summary>
    public GramBuilder(ref Run run, in Stack stack, Ptr<long> rows, in Matrix<T> target, long capacity)
    {
        _stack = stack;
        _rows = rows;
        _segments = Segments(capacity, stack.Dimension);
        _isFew = stack.Count <= FewRows.Most && stack.Dimension >= 2 * FewRows.Width && !Dense<T>.IsSingle;
        int workers = Workers.Most(run.Options);
        _sums = run.Take<Matrix<T>>(_segments);
        _scratch = run.Take<Scratch>(workers);
        for (long segment = 0; segment < _segments && !run.Failed; segment++)
        {
            _sums[segment] = segment == 0 ? target : new Matrix<T>(ref run, capacity, capacity);
        }

        for (int worker = 0; worker < workers && !run.Failed; worker++)
        {
            _scratch[worker] = _isFew
                ? new Scratch(default, default, new FewRows(ref run, stack.Count))
                : new Scratch(
                    new Matrix<T>(ref run, capacity, Depth),
                    run.Take<T>(Depth * MatrixTile<T>.Columns),
                    default
                );
        }
    }

    /// <summary>Columns per block: six rows stay in the first cache, and a panel in the second.</summary>
    private static int Depth => 2048 / sizeof(T);

    public static double Bytes(long capacity, long dimension, int workers) =>
        ((MostSegments - 1) * Matrix<T>.Bytes(Math.Min(capacity, dimension / 32), Math.Min(capacity, dimension / 32)))
        + (workers * (Matrix<T>.Bytes(capacity + Matrix<T>.Block, Depth) + FewRows.Bytes + 256))
        + (16 * Arena.Alignment);

    /// <summary>
    /// Adds the products of the rows from known to count with all before them, and the constant within each side.
    /// A constant of NaN is chosen here, so that its eigenvalue is about the least squared length.
    /// </summary>
    public void Extend(ref Run run, long known, long count, ref double constant)
    {
        _known = known;
        _count = count;
        long work = (count - known) * count * _stack.Dimension;
        _bands = _segments > 1 || _isFew ? 1 : Workers.For(run.Options, work / LeastPart);
        Workers.Do(ref this, _segments * _bands, ref run);
        Matrix<T> target = _sums[0];
        for (long i = known; i < count && !run.Cancelled; i++)
        {
            for (long segment = 1; segment < _segments; segment++)
            {
                Dense<T>.Add(target[i], _sums[segment][i], T.One, i + 1);
            }
        }

        constant = double.IsNaN(constant) && !run.Cancelled ? LeastSquare(target, count) / count : constant;
        Mirror mirror = new(target, _stack, _rows, known, count, Dense<T>.From(constant));
        Workers.Do(ref mirror, (count - known + Mirror.PartRows - 1) / Mirror.PartRows, ref run);
        target.ClearBeyond(count);
    }

    public readonly void Work(long part, int worker, ref Run run)
    {
        long segment = part / _bands;
        long width = _isFew ? FewRows.Width : Depth;
        long blocks = (_stack.Dimension + width - 1) / width;
        long first = blocks * segment / _segments * width;
        long end = blocks * (segment + 1) / _segments * width;
        if (_isFew)
        {
            MultiplyFew(ref run, _scratch[worker].Few, first, end, _sums[segment]);
            return;
        }

        for (long column = first; column < end && !run.Cancelled; column += Depth)
        {
            Multiply(ref run, _scratch[worker], column, part % _bands, _sums[segment], keeps: column > first);
        }
    }

    private readonly long RowOf(long place) => _rows.Exists ? _rows[place] : place;

    private static long Segments(long capacity, long dimension) =>
        Math.Clamp(Math.Min(dimension / Math.Max(16 * capacity, 4096), (capacity * dimension) >> 19), 1, MostSegments);

    private readonly void Multiply(ref Run run, in Scratch scratch, long column, long band, Matrix<T> sums, bool keeps)
    {
        Matrix<T> copy = scratch.Copy;
        Two<Points> blocks = default;
        blocks[0] = _stack.Columns(0, column, Depth);
        blocks[1] = _stack.Columns(1, column, Depth);
        long depth = blocks[0].Dimension;
        for (long i = 0; i < _count; i++)
        {
            int side = _stack.SideOf(RowOf(i));
            Dense<T>.Read(blocks[side], _stack.Own(RowOf(i)), _stack.Factor(side), copy[i]);
        }

        int width = MatrixTile<T>.Columns;
        for (long j = band * width; j < _count && !run.Cancelled; j += _bands * width)
        {
            Dense<T>.Pack(copy[j], copy.Pitch, _count - j, depth, scratch.Panel.Address);
            for (long i = Math.Max(j, _known); i < _count; i += MatrixTile<T>.Rows)
            {
                MatrixTile<T>.Multiply(
                    copy[i],
                    copy.Pitch,
                    _count - i,
                    scratch.Panel.Address,
                    depth,
                    sums[i] + j,
                    sums.Pitch,
                    keeps,
                    T.One
                );
            }

            run.Charge((_count - j) * depth * width / 8);
        }
    }

    /// <summary>So few rows are all listed at once, in their own order.</summary>
    private readonly void MultiplyFew(ref Run run, FewRows few, long first, long end, Matrix<T> sums)
    {
        Two<Points> sets = default;
        sets[0] = _stack.P;
        sets[1] = _stack.Q;
        few.ClearProducts();
        for (long column = first; column < end && !run.Cancelled; column += FewRows.Width)
        {
            few.MoveTo(sets, column);
            few.AddProducts();
            run.Charge(_count * _count * FewRows.Width / 2);
        }

        for (long i = 0; i < _count; i++)
        {
            for (long j = 0; j <= i; j++)
            {
                double product = few.Product(i, j) * _stack.Factor(_stack.SideOf(i)) * _stack.Factor(_stack.SideOf(j));
                sums[i][j] = Dense<T>.From(product);
            }
        }
    }

    /// <summary>The least positive entry of the diagonal, or NaN.</summary>
    private static double LeastSquare(in Matrix<T> products, long count)
    {
        double least = double.NaN;
        for (long i = 0; i < count; i++)
        {
            double square = Dense<T>.ToDouble(products[i][i]);
            least = square > 0 && !(least < square) ? square : least;
        }

        return least;
    }

    /// <summary>Adds the constant to the new entries within each side, and copies all above the diagonal.</summary>
    private readonly struct Mirror(Matrix<T> products, Stack stack, Ptr<long> rows, long known, long count, T constant)
        : IJob
    {
        public const long PartRows = 256;
        private const long Strip = 16;

        public void Work(long part, int worker, ref Run run)
        {
            long last = Math.Min(known + ((part + 1) * PartRows), count);
            for (long first = known + (part * PartRows); first < last && !run.Cancelled; first += Strip)
            {
                long end = Math.Min(first + Strip, last);
                for (long i = first; i < end && constant != T.Zero; i++)
                {
                    AddConstant(i);
                }

                for (long j = 0; j < end; j++)
                {
                    T* target = products[j];
                    T* source = products[Math.Max(first, j)] + j;
                    for (long i = Math.Max(first, j); i < end; i++, source += products.Pitch)
                    {
                        target[i] = *source;
                    }
                }

                run.Charge(4 * Strip * end);
            }
        }

        private void AddConstant(long i)
        {
            T* row = products[i];
            long j = 0;
            for (; stack.Q.Count == 0 && j + Vector<T>.Count <= i; j += Vector<T>.Count)
            {
                (Vector.Load(row + j) + new Vector<T>(constant)).Store(row + j);
            }

            for (int side = stack.SideOf(rows[i]); j <= i; j++)
            {
                row[j] += stack.SideOf(rows[j]) == side ? constant : T.Zero;
            }
        }
    }

    private readonly record struct Scratch(Matrix<T> Copy, Ptr<T> Panel, FewRows Few);
}
