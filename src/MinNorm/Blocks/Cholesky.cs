using MinNorm.Kernels;
using MinNorm.Records;
using MinNorm.Runtime;

namespace MinNorm.Blocks;

/// <summary>
/// A blocked Cholesky factorisation of chosen rows and columns of a symmetric matrix. A row that depends on the earlier
/// ones is skipped: it gets zero in every solution. Each diagonal block holds its inverse, so that all other work is
/// done by <see cref="MatrixTile{T}"/>.
/// </summary>
internal unsafe struct Cholesky<T> : IJob
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Rows in one thread's part of a block column.</summary>
    private const int PartRows = 16 * MatrixTile<T>.Rows;

    /// <summary>Multiplications in a block column from which threads pay for their start.</summary>
    private const long LeastShared = 1 << 22;

    private readonly Matrix<T> _factor;
    private readonly Matrix<T> _inverse;
    private readonly T* _panel;
    private readonly T* _inversePanel;
    private readonly T* _diagonal;
    private long _order;
    private long _first;

    public Cholesky(ref Run run, long capacity)
    {
        long padded = Matrix<T>.Pad(capacity);
        _factor = new Matrix<T>(ref run, capacity + MatrixTile<T>.Rows, capacity);
        _inverse = new Matrix<T>(ref run, Width, Width);
        _panel = run.Take<T>(padded * Width).Address;
        _inversePanel = run.Take<T>(Width * Width).Address;
        _diagonal = run.Take<T>(padded).Address;
    }

    private static int Width => MatrixTile<T>.Columns;

    /// <summary>Squared pivot over diagonal entry under which a row counts as dependent.</summary>
    private static double LeastPivot => Dense<T>.IsSingle ? Thresholds.SinglePivot : Thresholds.DoublePivot;

    public static double Bytes(double capacity) =>
        Matrix<T>.Bytes(capacity + MatrixTile<T>.Rows, capacity) + (3 * Matrix<T>.Bytes(Matrix<T>.Block, capacity));

    public readonly bool IsSkipped(long row) => _factor[row][row] == T.Zero;

    public void Factorise(ref Run run, in Matrix<T> matrix, Cells<int> rows, long order)
    {
        _order = order;
        Gathering gathering = new(matrix, rows, order, _factor, new Cells<T>(_diagonal));
        Workers.Do(ref gathering, (order + Gathering.PartRows - 1) / Gathering.PartRows, ref run);
        for (_first = 0; _first < order && !run.Cancelled; _first += Width)
        {
            long end = Math.Min(_first + Width, order);
            Dense<T>.Pack(_factor[_first], _factor.Pitch, end - _first, _first, _panel);
            FactoriseDiagonal(end - _first);
            long parts = (order - end + PartRows - 1) / PartRows;
            if ((order - end) * _first * Width >= LeastShared)
            {
                Workers.Do(ref this, parts, ref run);
                continue;
            }

            for (long part = 0; part < parts; part++)
            {
                Work(part, 0, ref run);
            }
        }
    }

    /// <summary>Finishes some rows of the present block column, below its diagonal block.</summary>
    public readonly void Work(long part, int worker, ref Run run)
    {
        long start = _first + Width + (part * PartRows);
        long pitch = _factor.Pitch;
        for (long i = start; i < Math.Min(start + PartRows, _order); i += MatrixTile<T>.Rows)
        {
            T* block = _factor[i] + _first;
            MatrixTile<T>.Multiply(_factor[i], pitch, _order - i, _panel, _first, block, pitch, keeps: true, -T.One);
            MatrixTile<T>.Multiply(block, pitch, _order - i, _inversePanel, Width, block, pitch, keeps: false, T.One);
        }

        run.Charge(PartRows * _first * Width / 8);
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

    /// <summary>Eliminates in the diagonal block and in an identity beside it, which becomes the inverse.</summary>
    private readonly void FactoriseDiagonal(long size)
    {
        for (long i = 0; i < size; i += MatrixTile<T>.Rows)
        {
            // The last tile would reach into the rows below, so the products go by way of the inverse's memory.
            MatrixTile<T>.Multiply(
                _factor[_first + i],
                _factor.Pitch,
                size - i,
                _panel,
                _first,
                _inverse[i],
                _inverse.Pitch,
                keeps: false,
                T.One
            );
        }

        for (long i = 0; i < size; i++)
        {
            Dense<T>.Add(_factor[_first + i] + _first, _inverse[i], -T.One, Width);
            Dense<T>.Clear(_inverse[i], Width);
            _inverse[i][i] = T.One;
        }

        for (long k = 0; k < size; k++)
        {
            T* row = _factor[_first + k] + _first;
            bool isKept = row[k] > Dense<T>.From(LeastPivot) * _diagonal[_first + k] && row[k] > T.Zero;
            T inversePivot = isKept ? T.One / row[k] : T.Zero;
            long start = k & -Vector<T>.Count;
            for (long i = k + 1; i < size && isKept; i++)
            {
                T factor = -row[i] * inversePivot;
                Dense<T>.Add(_factor[_first + i] + _first + start, row + start, factor, size - start);
                Dense<T>.Add(_inverse[i], _inverse[k], factor, k + 1);
            }

            Dense<T>.Clear(row, Width);
            if (isKept)
            {
                Dense<T>.Add(row, _inverse[k], T.Sqrt(inversePivot), k + 1);
            }
        }

        if (_first + size < _order)
        {
            Dense<T>.Pack(_factor[_first] + _first, _factor.Pitch, size, Width, _inversePanel);
        }
    }

    /// <summary>Copies the lower triangle and the whole of each diagonal block.</summary>
    private readonly struct Gathering(
        Matrix<T> matrix,
        Cells<int> rows,
        long order,
        Matrix<T> factor,
        Cells<T> diagonal
    ) : IJob
    {
        public const long PartRows = 256;

        public void Work(long part, int worker, ref Run run)
        {
            int* places = rows.Address;
            for (long i = part * PartRows; i < Math.Min((part + 1) * PartRows, order); i++)
            {
                T* source = matrix[places[i]];
                T* target = factor[i];
                long blockEnd = (i | (Width - 1L)) + 1;
                long end = Math.Min(blockEnd, order);
                Dense<T>.Clear(target + blockEnd - Width, Width);

                // The reads jump about in the row, so the next one is asked for in order.
                T* next = matrix[places[Math.Min(i + 1, order - 1)]];
                for (long j = 0; j < matrix.Pitch && j < 2 * order; j += Arena.Alignment / sizeof(T))
                {
                    Lanes.Prefetch(next + j);
                }

                for (long j = 0; j < end; j++)
                {
                    target[j] = source[places[j]];
                }

                diagonal[i] = target[i];
                run.Charge(end);
            }
        }
    }
}
