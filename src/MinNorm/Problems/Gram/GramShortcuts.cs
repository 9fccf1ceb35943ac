using MinNorm.Methods.Pivoting;

namespace MinNorm.Problems.Gram;

/// <summary>
/// The two kinds of large Gram matrix that need no unblocked factorisation of the whole: those of low rank, and those
/// that are clearly positive definite. Each also shows that the matrix is semidefinite to rounding.
/// </summary>
internal static unsafe class GramShortcuts
{
    /// <summary>The order from which they pay.</summary>
    public const long LeastOrder = 48;

    /// <summary>The order over the greatest rank that counts as low.</summary>
    private const long LeastDeficiency = 2;

    /// <summary>The first solve, and two that refine it.</summary>
    private const int Solves = 3;

    public static double Bytes(long order) =>
        order < LeastOrder
            ? 0
            : Pivoting<double>.Bytes(order, order) + (2 * Matrix<double>.Bytes(Matrix<double>.Block, order));

    /// <summary>Writes the weights to the support if the matrix is clearly definite.</summary>
    public static bool TrySolveDefinite(ref Run run, in Embedding gram, ref Support support)
    {
        // A matrix of low rank mostly shows that in its corner, at a small part of the cost.
        long order = gram.Order;
        Pivoting<double> pivoting = new(ref run, Geometry.OneHull, order, order);
        for (
            long size = Math.Min(order, 128);
            !run.Stopped && pivoting.Count < order;
            size = size * 8 > order ? order : 4 * size
        )
        {
            Fill(ref run, gram, ref pivoting, size);
            if (!pivoting.AreIndependent(ref run))
            {
                return false;
            }
        }

        Row weights = run.TakeRow(Matrix<double>.Pad(order));
        double band = Thresholds.Noise * gram.Scale * gram.Scale / order;
        for (int solve = 0; solve < Solves; solve++)
        {
            if (run.Stopped || !pivoting.TrySolve(ref run, band))
            {
                return false;
            }

            band = NoteHeights(pivoting, weights);
        }

        for (long i = 0; i < order; i++)
        {
            if (weights[i] > 0)
            {
                support.Add(i, weights[i]);
            }
        }

        return true;
    }

    /// <summary>
    /// Cholesky's factorisation with the longest remainder as each pivot, until what is left is within the limit.
    /// Returns the rank, or 0 if that is not low. The error is the greatest of any entry, over the two lengths.
    /// </summary>
    public static long TryFactoriseLowRank(ref Run run, in Embedding gram, Rows factor, double limit, out double error)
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

        for (long rank = 0; rank <= order / LeastDeficiency && !run.Stopped; rank++)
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

    private static void AddColumn(in Embedding gram, Rows factor, long rank, long pivot, Ptr<double> remainders)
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
        in Embedding gram,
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

    /// <summary>Extends the products to the first rows and columns, all of them free.</summary>
    private static void Fill(ref Run run, in Embedding gram, ref Pivoting<double> pivoting, long size)
    {
        Matrix<double> products = pivoting.Products;
        for (long i = pivoting.Count; i < size && !run.Cancelled; i++)
        {
            Dense<double>.Clear(products[i], Matrix<double>.Pad(gram.Order));
            for (long j = 0; j <= i; j++)
            {
                products[i][j] = gram[i, j];
                products[j][i] = products[i][j];
            }

            pivoting.Candidates[i] = default;
            pivoting.Release(i);
            run.Charge(16 * i);
        }

        pivoting.Count = size;
    }

    /// <summary>Takes the changes, and measures the heights afresh. Returns their rounding.</summary>
    private static double NoteHeights(in Pivoting<double> pivoting, Row weights)
    {
        double level = 0;
        double mass = 0;
        weights.Clear();
        for (long i = 0; i < pivoting.Count; i++)
        {
            ref Candidate row = ref pivoting.Candidates[i];
            row.Weight += row.Change;
            weights[i] = row.Weight;
            mass += row.Weight * Math.Sqrt(pivoting.Products[i][i]);
        }

        for (long i = 0; i < pivoting.Count; i++)
        {
            pivoting.Candidates[i].Excess = Dense<double>.Dot(pivoting.Products[i], weights.Data, pivoting.Count);
            level += weights[i] * pivoting.Candidates[i].Excess;
        }

        for (long i = 0; i < pivoting.Count; i++)
        {
            pivoting.Candidates[i].Excess -= level;
        }

        return Thresholds.Noise * mass * mass;
    }
}
