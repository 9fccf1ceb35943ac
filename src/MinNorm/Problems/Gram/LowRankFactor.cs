namespace MinNorm.Problems.Gram;

/// <summary>A factor of few columns, which also shows that the matrix is semidefinite to rounding.</summary>
internal static unsafe class LowRankFactor
{
    public static double Bytes(long order) => 2 * Matrix<double>.Bytes(Matrix<double>.Block, order);

    /// <summary>
    /// Cholesky's factorisation with the longest remainder as each pivot, until what is left is within the limit.
    /// Returns the rank, or 0 if that is above the most. The error is the greatest of any entry, over the two lengths.
    /// </summary>
    public static long TryFactorise(
        ref Run run,
        in ScaledGram gram,
        Rows factor,
        long mostRank,
        double limit,
        out double error
    )
    {
        long order = gram.Order;
        Ptr<double> inverseLengths = run.Take<double>(order);
        Ptr<double> remainders = run.Take<double>(order);
        error = double.PositiveInfinity;
        for (long i = 0; i < order && !run.Failed; i++)
        {
            inverseLengths[i] = 1 / gram.Length(i, 0);
            remainders[i] = gram[i, i];
        }

        for (long rank = 0; rank <= mostRank && !run.Stopped; rank++)
        {
            long pivot = 0;
            double greatest = 0;
            for (long i = 0; i < order; i++)
            {
                double share = remainders[i] * inverseLengths[i] * inverseLengths[i];
                pivot = share > greatest ? i : pivot;
                greatest = Math.Max(greatest, share);
            }

            if (greatest <= limit)
            {
                error = rank > 0 ? GreatestError(ref run, gram, factor, rank, inverseLengths) : error;
                return error <= limit ? rank : 0;
            }

            AddColumn(gram, factor, rank, pivot, remainders);
            run.Charge(order * (rank + 64));
        }

        return 0;
    }

    private static void AddColumn(in ScaledGram gram, Rows factor, long rank, long pivot, Ptr<double> remainders)
    {
        for (long i = 0; i < gram.Order && rank % Lanes.Widest == 0; i++)
        {
            factor[i].Start.Fill(rank, rank + Lanes.Widest, 0);
        }

        double length = Math.Sqrt(remainders[pivot]);
        for (long i = 0; i < gram.Order; i++)
        {
            if (i != pivot)
            {
                double entry = (gram[i, pivot] - factor[i].Prefix(rank).Dot(factor[pivot])) / length;
                factor[i][rank] = entry;
                remainders[i] -= entry * entry;
            }
        }

        factor[pivot][rank] = length;
        remainders[pivot] = 0;
    }

    private static double GreatestError(
        ref Run run,
        in ScaledGram gram,
        Rows factor,
        long rank,
        Ptr<double> inverseLengths
    )
    {
        const int Tall = MatrixTile<double>.Rows;
        int width = MatrixTile<double>.Columns;
        long order = gram.Order;
        double* panel = run.Take<double>(rank * width).Address;
        double* tile = run.Take<double>(Tall * width).Address;
        double greatest = 0;
        for (long column = 0; column < order && !run.Stopped; column += width)
        {
            Dense<double>.Pack(factor[column].Data, factor.Pitch, order - column, rank, panel);
            for (long row = column; row < order; row += Tall)
            {
                MatrixTile<double>.Multiply(
                    factor[row].Data,
                    factor.Pitch,
                    order - row,
                    panel,
                    rank,
                    tile,
                    width,
                    keeps: false,
                    1
                );
                for (long i = row; i < Math.Min(row + Tall, order); i++)
                {
                    for (long j = column; j < Math.Min(column + width, i + 1); j++)
                    {
                        double error = gram[i, j] - tile[((i - row) * width) + j - column];
                        greatest = double.MaxNative(Math.Abs(error) * inverseLengths[i] * inverseLengths[j], greatest);
                    }
                }
            }

            run.Charge((order - column) * width * (rank + 16) / 4);
        }

        return run.Stopped ? double.PositiveInfinity : greatest;
    }
}
