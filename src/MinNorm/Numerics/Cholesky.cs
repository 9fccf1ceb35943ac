namespace MinNorm.Numerics;

/// <summary>
/// A blocked Cholesky factorisation of chosen rows and columns of a symmetric matrix. A row that depends on the earlier
/// ones is skipped: it gets zero in every solution. Each diagonal block holds its inverse, so that all other work is
/// done by <see cref="MatrixTile{T}"/>.
/// </summary>
/// <remarks>
/// A thread takes a band of rows from left to right. It needs only the finished panels of the rows above, so the bands
/// follow each other as in a pipeline, and the threads start once for the whole factorisation.
/// </remarks>
internal unsafe struct Cholesky<T> : IJob
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The order from which threads pay for their start.</summary>
    private const long LeastShared = 384;

    private readonly Matrix<T> _factor;
    private readonly Matrix<T> _inverse;
    private readonly T* _panels;
    private readonly T* _diagonal;
    private Matrix<T> _matrix;
    private Ptr<int> _rows;
    private long _order;

    /// <summary>The rows that are finished, and whose panels are packed.</summary>
    private long _finished;

    public Cholesky(ref Run run, long capacity)
    {
        long padded = Matrix<T>.Pad(capacity);
        _factor = new Matrix<T>(ref run, capacity, capacity);
        _inverse = new Matrix<T>(ref run, Width, Width);
        _panels = run.Take<T>(padded * (padded + Width) / 2).Address;
        _diagonal = run.Take<T>(padded).Address;
    }

    private static int Width => MatrixTile<T>.Columns;

    /// <summary>Rows of a band: whole tiles and whole panels.</summary>
    private static int Band => 3 * Math.Max(Width, 32);

    /// <summary>Squared pivot over diagonal entry under which a row counts as dependent.</summary>
    private static double LeastPivot => Dense<T>.IsSingle ? Thresholds.SinglePivot : Thresholds.DoublePivot;

    public static double Bytes(double capacity) =>
        Matrix<T>.Bytes(capacity, capacity)
        + Matrix<T>.Bytes((capacity / 2) + Matrix<T>.Block, capacity)
        + Matrix<T>.Bytes(Matrix<T>.Block, capacity + Matrix<T>.Block);

    public readonly bool IsSkipped(long row) => _factor[row][row] == T.Zero;

    public void Factorise(ref Run run, in Matrix<T> matrix, Ptr<int> rows, long order)
    {
        _matrix = matrix;
        _rows = rows;
        _order = order;
        _finished = 0;
        long bands = (order + Band - 1) / Band;
        if (order >= LeastShared)
        {
            Workers.Do(ref this, bands, ref run);
            return;
        }

        for (long band = 0; band < bands && !run.Cancelled; band++)
        {
            Work(band, 0, ref run);
        }
    }

    /// <summary>Finishes one band. Parts start in order, so the band that it waits for is under way.</summary>
    public void Work(long part, int worker, ref Run run)
    {
        long start = part * Band;
        long end = Math.Min(start + Band, _order);
        Gather(ref run, start, end);
        for (long first = 0; first < end; first += Width)
        {
            while (Volatile.Read(ref _finished) < Math.Min(first + Width, start) && !run.Cancelled)
            {
                run.Poll();
                Host.Yield();
            }

            if (run.Cancelled)
            {
                return;
            }

            if (first >= start)
            {
                FactoriseDiagonal(first, Math.Min(Width, end - first));
                Volatile.Write(ref _finished, first + Width);
            }

            Eliminate(first, Math.Max(first + Width, start), end);
            run.Charge(Band * first * Width / 8);
        }
    }

    /// <summary>Solves in place. The vector has room up to a whole block.</summary>
    public readonly void Solve(T* vector)
    {
        T* block = _inverse[0];
        for (long i = _order; i % Width != 0; i++)
        {
            vector[i] = T.Zero;
        }

        for (long first = 0; first < _order; first += Width)
        {
            long end = Math.Min(first + Width, _order);
            Dense<T>.Clear(block, Width);
            for (long i = first; i < end; i++)
            {
                block[i - first] = vector[i] - Dense<T>.Dot(_factor[i], vector, first);
            }

            for (long i = first; i < end; i++)
            {
                vector[i] = Dense<T>.Dot(_factor[i] + first, block, Width);
            }
        }

        for (long first = (_order - 1) & -Width; first >= 0; first -= Width)
        {
            long end = Math.Min(first + Width, _order);
            Dense<T>.Clear(block, Width);
            for (long i = first; i < end; i++)
            {
                Dense<T>.Add(block, _factor[i] + first, vector[i], Width);
            }

            for (long i = first; i < end; i++)
            {
                vector[i] = block[i - first];
                Dense<T>.Add(vector, _factor[i], -vector[i], first);
            }
        }
    }

    /// <summary>The rows of a block transposed: what lies left of its diagonal block, and then that block's inverse.</summary>
    private readonly T* Panel(long first) => _panels + (first * (first + Width) / 2);

    /// <summary>Finishes one block column in some rows below its diagonal block.</summary>
    private readonly void Eliminate(long first, long start, long end)
    {
        long pitch = _factor.Pitch;
        T* panel = Panel(first);
        T* inverse = panel + (first * Width);
        for (long i = start; i < end; i += MatrixTile<T>.Rows)
        {
            T* block = _factor[i] + first;
            MatrixTile<T>.Multiply(_factor[i], pitch, end - i, panel, first, block, pitch, keeps: true, -T.One);
            MatrixTile<T>.Multiply(block, pitch, end - i, inverse, Width, block, pitch, keeps: false, T.One);
        }
    }

    /// <summary>Eliminates in the diagonal block and in an identity beside it, which becomes the inverse.</summary>
    private readonly void FactoriseDiagonal(long first, long size)
    {
        long pitch = _factor.Pitch;
        T* panel = Panel(first);
        Dense<T>.Pack(_factor[first], pitch, size, first, panel);
        for (long i = 0; i < size; i += MatrixTile<T>.Rows)
        {
            T* rows = _factor[first + i];
            MatrixTile<T>.Multiply(rows, pitch, size - i, panel, first, rows + first, pitch, keeps: true, -T.One);
        }

        for (long i = 0; i < size; i++)
        {
            Dense<T>.Clear(_inverse[i], Width);
            _inverse[i][i] = T.One;
        }

        for (long k = 0; k < size; k++)
        {
            T* row = _factor[first + k] + first;
            bool isKept = row[k] > Dense<T>.From(LeastPivot) * _diagonal[first + k] && row[k] > T.Zero;
            T inversePivot = isKept ? T.One / row[k] : T.Zero;
            long start = k & -Vector<T>.Count;
            for (long i = k + 1; i < size && isKept; i++)
            {
                T factor = -row[i] * inversePivot;
                Dense<T>.Add(_factor[first + i] + first + start, row + start, factor, size - start);
                Dense<T>.Add(_inverse[i], _inverse[k], factor, k + 1);
            }

            Dense<T>.Clear(row, Width);
            if (isKept)
            {
                Dense<T>.Add(row, _inverse[k], T.Sqrt(inversePivot), k + 1);
            }
        }

        if (first + size < _order)
        {
            Dense<T>.Pack(_factor[first] + first, pitch, size, Width, panel + (first * Width));
        }
    }

    /// <summary>Copies some rows of the lower triangle, with the whole of each diagonal block.</summary>
    private readonly void Gather(ref Run run, long start, long end)
    {
        int* places = _rows.Address;
        long order = _order;
        long prefetched = Math.Min(_matrix.Pitch, 2 * order);
        for (long i = start; i < end; i++)
        {
            T* source = _matrix[places[i]];
            T* target = _factor[i];
            long blockEnd = (i | (Width - 1L)) + 1;
            long length = Math.Min(blockEnd, order);
            Dense<T>.Clear(target + blockEnd - Width, Width);

            // The reads jump about in the row, so the next one is asked for in order.
            T* next = _matrix[places[Math.Min(i + 1, order - 1)]];
            for (long j = 0; j < prefetched; j += Arena.Alignment / sizeof(T))
            {
                Lanes.Prefetch(next + j);
            }

            for (long j = 0; j < length; j++)
            {
                target[j] = source[places[j]];
            }

            _diagonal[i] = target[i];
            run.Charge(length);
        }
    }
}
