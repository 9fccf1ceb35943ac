namespace MinNorm.Problems.Gram;

/// <summary>
/// The Cholesky factor of a whole Gram matrix, in blocks. Unlike <see cref="Cholesky{T}"/> it divides by the pivots and
/// inverts nothing, so the factor's products are right to rounding however small a pivot is.
/// </summary>
internal readonly unsafe struct WholeFactor
{
    /// <summary>Rows that are finished together: whole tiles and whole panels.</summary>
    private const long Band = 96;

    private readonly Matrix<double> _factor;
    private readonly double* _panels;

    public WholeFactor(ref Run run, long order)
    {
        long padded = Matrix<double>.Pad(order);
        _factor = new Matrix<double>(ref run, order, order);
        _panels = run.Take<double>((padded * padded / 2) + (padded * (Width + 1))).Address;
    }

    public Rows Rows => new(new Ptr<double>(_factor[0]), _factor.Pitch);

    private static int Width => MatrixTile<double>.Columns;

    public static double Bytes(double order) =>
        Matrix<double>.Bytes(order, order) + Matrix<double>.Bytes((order / 2) + (2 * Matrix<double>.Block), order);

    /// <summary>
    /// Factorises with the diagonal raised by a share of each squared length. Returns -1, or the first row whose
    /// squared pivot is no more than the least share.
    /// </summary>
    public long Factorise(ref Run run, in ScaledGram gram, double shift, double leastPivot)
    {
        for (long start = 0; start < gram.Order; start += Band)
        {
            long end = Math.Min(start + Band, gram.Order);
            ReadRows(gram, start, end);
            for (long first = 0; first < end && !run.Cancelled; first += Width)
            {
                long failed = first < start ? -1 : FactoriseDiagonal(gram, first, shift, leastPivot);
                if (failed >= 0)
                {
                    return failed;
                }

                for (long i = Math.Max(first + Width, start); i < end; i += MatrixTile<double>.Rows)
                {
                    Update(first, i, end - i);
                    Substitute(first, i, Math.Min(i + MatrixTile<double>.Rows, end));
                }

                run.Charge(Band * first * Width / 8);
            }

            if (run.Cancelled)
            {
                break;
            }
        }

        return -1;
    }

    /// <summary>
    /// A block's rows transposed: what lies left of its diagonal block, that block's columns over their pivots, and the
    /// inverse pivots.
    /// </summary>
    private double* Panel(long first) => _panels + (first * (first + Width + 2) / 2);

    private void ReadRows(in ScaledGram gram, long start, long end)
    {
        for (long i = start; i < end; i++)
        {
            Dense<double>.Clear(_factor[i], Matrix<double>.Pad(gram.Order));
            Dense<double>.Read(gram.View with { Dimension = i + 1 }, i, gram.Unit, _factor[i]);
            Dense<double>.Scale(_factor[i], gram.Unit, i + 1);
        }
    }

    /// <summary>Takes the finished columns out of one tile.</summary>
    private void Update(long first, long row, long count) =>
        MatrixTile<double>.Multiply(
            _factor[row],
            _factor.Pitch,
            count,
            Panel(first),
            first,
            _factor[row] + first,
            _factor.Pitch,
            keeps: true,
            -1
        );

    /// <summary>Solves some rows against a diagonal block. They take turns, as each step waits for the last.</summary>
    private void Substitute(long first, long start, long end)
    {
        double* columns = Panel(first) + (first * Width);
        for (long k = 0; k + 1 < Width; k++)
        {
            for (long i = start; i < end; i++)
            {
                Dense<double>.Add(_factor[i] + first, columns + (k * Width), -_factor[i][first + k], Width);
            }
        }

        for (long i = start; i < end; i++)
        {
            for (long k = 0; k < Width; k += Lanes.Width)
            {
                double* entries = _factor[i] + first + k;
                (Vector.Load(entries) * Vector.Load(columns + (Width * Width) + k)).Store(entries);
            }
        }
    }

    private long FactoriseDiagonal(in ScaledGram gram, long first, double shift, double leastPivot)
    {
        long size = Math.Min(Width, gram.Order - first);
        double* columns = Panel(first) + (first * Width);
        double* inversePivots = columns + (Width * Width);
        Dense<double>.Pack(_factor[first], _factor.Pitch, size, first, Panel(first));
        Dense<double>.Clear(columns, Width * (Width + 1));
        for (long i = 0; i < size; i += MatrixTile<double>.Rows)
        {
            Update(first, first + i, size - i);
        }

        for (long i = 0; i < size; i++)
        {
            double* row = _factor[first + i] + first;
            double length = gram.Length(first + i, shift);
            double square = row[i] + (shift * length * length);
            for (long k = 0; k < i; k++)
            {
                Dense<double>.Add(row, columns + (k * Width), -row[k], i);
                row[k] *= inversePivots[k];
                square -= row[k] * row[k];
            }

            if (!(square > leastPivot * length * length || (square == 0 && gram.Scale == 0)))
            {
                return first + i;
            }

            row[i] = Math.Sqrt(square);
            inversePivots[i] = square > 0 ? 1 / row[i] : 0;
            for (long k = 0; k < Width; k++)
            {
                columns[(k * Width) + i] = k < i ? row[k] * inversePivots[k] : 0;
                row[k] = k <= i ? row[k] : 0;
            }
        }

        return -1;
    }
}
