using MinNorm.Problems.Hulls;

namespace MinNorm.Problems.Gram;

/// <summary>
/// Points whose inner products are a given Gram matrix: the rows of its Cholesky factor. The diagonal is raised by the
/// least share that lets the factorisation through.
/// </summary>
internal struct Embedding(ref Run run, long order)
{
    /// <summary>
    /// The factor between one try of the shift and the next; above float32's rounding, an excess would show in the
    /// weights.
    /// </summary>
    private const double Growth = 8;
    private const double LateGrowth = 2;

    /// <summary>The share by which the diagonal was raised, or by which a factor of low rank is off.</summary>
    public double Shift;

    /// <summary>The columns of the factor that are in use.</summary>
    public long Rank = order;

    private readonly WholeFactor _factor = new(ref run, order);

    public readonly Rows Factor => _factor.Rows;

    public static double Bytes(long order) => WholeFactor.Bytes(order) + LowRankFactor.Bytes(order);

    /// <summary>
    /// Factorises with no shift, if the matrix is clearly definite or of low rank to within the limit.
    /// </summary>
    public bool TryFactoriseUnshifted(ref Run run, in ScaledGram gram, double limit)
    {
        long dependent = _factor.Factorise(ref run, gram, 0, Thresholds.DoublePivot);
        if (dependent < 0)
        {
            return true;
        }

        // The first dependent row hints at the rank. Columns come one at a time, several times slower than in blocks.
        long mostRank = Math.Min(Math.Min(gram.Order / 2, (4 * dependent) + 64), Math.Max(gram.Order / 6, 256));
        double error = 0;
        long rank =
            dependent > mostRank ? 0 : LowRankFactor.TryFactorise(ref run, gram, Factor, mostRank, limit, out error);
        Rank = rank > 0 ? rank : gram.Order;
        Shift = rank > 0 ? error + Thresholds.Sum(rank) : 0;
        return rank > 0;
    }

    /// <summary>
    /// Factorises with a shift from the least to the limit. Returns -1, or the row at which the matrix is indefinite
    /// beyond that.
    /// </summary>
    public long Factorise(ref Run run, in ScaledGram gram, double least, double limit)
    {
        Shift = Math.Max(Thresholds.Sum(0), least);
        while (true)
        {
            long failed = _factor.Factorise(ref run, gram, Shift, 0);
            if (failed < 0 || Shift >= limit)
            {
                return failed;
            }

            Shift = Math.Min(Shift * (Shift < Precision.GramRounding ? Growth : LateGrowth), limit);
        }
    }

    /// <summary>Solves for the rows of the factor. Returns false if there are no weights.</summary>
    public readonly bool TrySolve(ref Run run, in ScaledGram gram, ref Result answer)
    {
        if (run.Stopped)
        {
            return false;
        }

        // The caller judges the tolerance and the cutoff on the real data, so this solve goes to rounding.
        Options options = run.Options.MethodAlone with
        {
            MaxIterations = run.Options.MaxIterations,
            WarmStart = run.Options.WarmStart,
            Delta1 = run.Options.Delta1 * gram.Unit * gram.Unit,
            Delta2 = run.Options.Delta2 * gram.Unit * gram.Unit,
        };
        Points points = Points.Of(Factor.Start, gram.Order, Rank, Factor.Pitch);
        run.Interrupt(HullSolver.SolveInner(ref run, new(in points), options, ref answer));
        run.Adopt(answer);
        return answer.SupportP.Count > 0;
    }
}
