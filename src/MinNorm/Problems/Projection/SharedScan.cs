namespace MinNorm.Problems.Projection;

/// <summary>
/// One pass over a hull that selects its lowest rows along many directions at once, as a matrix product in float32.
/// </summary>
internal readonly unsafe struct SharedScan
{
    /// <summary>Rows per block. A panel of directions serves them all before the next is loaded.</summary>
    private const int Block = 16 * MatrixTile<float>.Rows;

    /// <summary>Heights that wait for each selection, which takes them more cheaply together.</summary>
    private const int Waiting = 128;

    private readonly Points _hull;
    private readonly double _unit;
    private readonly Ptr<float> _panels;
    private readonly Ptr<float> _cuts;
    private readonly Ptr<float> _copies;
    private readonly Ptr<float> _heights;
    private readonly Row _row;
    private readonly Ptr<Lowest> _lowest;

    /// <param name="run">The call.</param>
    /// <param name="hull">Points with no pose.</param>
    /// <param name="magnitude">Their greatest magnitude.</param>
    /// <param name="directions">The most directions of a pass.</param>
    /// <param name="kept">The most rows to select along each.</param>
    public SharedScan(ref Run run, in Points hull, double magnitude, long directions, long kept)
    {
        long padded = Pad(directions);
        _hull = hull;
        bool isInPlace =
            hull.Element == Element.Float32
            && hull.ColumnStride == sizeof(float)
            && hull.RowStride % sizeof(float) == 0
            && magnitude is > 1e-15 and < 1e15;
        _unit = isInPlace ? 1 : Thresholds.UnitFor(magnitude);
        _copies = isInPlace ? default : run.Take<float>(Block * Lanes.Pad(hull.Dimension + Lanes.Widest));
        _panels = run.Take<float>(padded * hull.Dimension);
        _cuts = run.Take<float>(padded);
        _heights = run.Take<float>(MatrixTile<float>.Rows * Columns);
        _row = run.TakeRow(hull.Dimension + Lanes.Widest);
        _lowest = run.Take<Lowest>(directions);
        for (long i = 0; i < directions && !run.Failed; i++)
        {
            _lowest[i] = new Lowest
            {
                Selection = new Selection(ref run, kept),
                Rows = run.Take<long>(Waiting),
                Heights = run.Take<double>(Waiting),
            };
        }
    }

    private static int Columns => MatrixTile<float>.Columns;

    public static double Bytes(long dimension, long directions, long kept) =>
        (4.0 * (Block + Pad(directions) + 4) * (dimension + 32))
        + (directions * (Selection.Bytes(kept) + (16 * Waiting) + 256))
        + 4096;

    /// <summary>The most by which a height can be off, for a unit direction and the hull's greatest norm.</summary>
    public double Error(double scale) => (_hull.Dimension + 4.0) / (1 << 24) * 1.01 * scale;

    /// <summary>Sets one direction of the next pass. Only rows below the ceiling are selected.</summary>
    public void SetDirection(long number, Ptr<double> direction, double ceiling)
    {
        Ptr<float> column = _panels.From((number / Columns * Columns * _hull.Dimension) + (number % Columns));
        for (long j = 0; j < _hull.Dimension; j++)
        {
            column[j * Columns] = (float)direction[j];
        }

        _cuts[number] = MathF.BitIncrement((float)(ceiling * _unit));
        _lowest[number].Selection.Reset();
        _lowest[number].Count = 0;
    }

    /// <summary>What the pass selected. Its cut is finite if rows below the ceiling had to be left out.</summary>
    public ref Selection this[long number] => ref _lowest[number].Selection;

    public void Pass(ref Run run, long directions)
    {
        long dimension = _hull.Dimension;
        for (long number = directions; number < Pad(directions); number++)
        {
            _cuts[number] = float.NaN;
        }

        for (long first = 0; first < _hull.Count && !run.Cancelled; first += Block)
        {
            long count = Math.Min(Block, _hull.Count - first);
            float* rows = _copies.Exists ? Convert(first, count) : (float*)_hull.At(first, 0);
            long pitch = _copies.Exists ? _row.Length : _hull.RowStride / sizeof(float);
            for (long number = 0; number < directions; number += Columns)
            {
                for (long row = 0; row < count; row += MatrixTile<float>.Rows)
                {
                    long tileRows = Math.Min(MatrixTile<float>.Rows, count - row);
                    if (number == 0)
                    {
                        Heights.Prefetch(_hull, first + row + (2 * MatrixTile<float>.Rows), MatrixTile<float>.Rows);
                    }

                    MatrixTile<float>.Multiply(
                        rows + (row * pitch),
                        pitch,
                        tileRows,
                        _panels.Address + (number * dimension),
                        dimension,
                        _heights.Address,
                        Columns,
                        keeps: false,
                        1
                    );
                    Select(first + row, tileRows, number);
                }
            }

            run.Charge(count * dimension * directions / 8);
        }

        for (long number = 0; number < directions; number++)
        {
            Flush(number);
        }
    }

    private static long Pad(long directions) => (directions + Columns - 1) / Columns * Columns;

    private float* Convert(long first, long count)
    {
        for (long i = 0; i < count; i++)
        {
            _row.Read(_hull, first + i, 0, _hull.Dimension, _unit);
            for (long j = 0; j < _hull.Dimension; j += 2 * Lanes.Width)
            {
                Vector.Narrow(_row.At(j), _row.At(j + Lanes.Width)).Store(_copies.Address + (i * _row.Length) + j);
            }
        }

        return _copies.Address;
    }

    private void Select(long firstRow, long rows, long firstNumber)
    {
        for (long row = 0; row < rows; row++)
        {
            float* heights = _heights.Address + (row * Columns);
            ulong marks = 0;
            for (int i = 0; i < Columns; i += Vector<float>.Count)
            {
                marks |= Lanes.Below(Vector.Load(heights + i), Vector.Load(_cuts.Address + firstNumber + i)) << i;
            }

            for (; marks != 0; marks &= marks - 1)
            {
                int column = BitOperations.TrailingZeroCount(marks);
                ref Lowest lowest = ref _lowest[firstNumber + column];
                lowest.Rows[lowest.Count] = firstRow + row;
                lowest.Heights[lowest.Count] = heights[column];
                lowest.Count++;
                if (lowest.Count == Waiting)
                {
                    Flush(firstNumber + column);
                }
            }
        }
    }

    private void Flush(long number)
    {
        ref Lowest lowest = ref _lowest[number];
        if (lowest.Count > 0)
        {
            Values.Pad(lowest.Heights, lowest.Count, double.PositiveInfinity);
            double least = Values.Least(lowest.Heights, lowest.Count, out long place);
            lowest.Selection.Note(least, lowest.Rows[place]);
            lowest.Selection.Offer(lowest.Heights, lowest.Count, 0, lowest.Rows);
            _cuts[number] = Math.Min(_cuts[number], (float)lowest.Selection.Cut);
            lowest.Count = 0;
        }
    }

    private struct Lowest
    {
        public Selection Selection;
        public Ptr<long> Rows;
        public Ptr<double> Heights;
        public long Count;
    }
}
