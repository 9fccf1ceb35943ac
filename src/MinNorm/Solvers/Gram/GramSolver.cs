namespace MinNorm;

/// <summary>
/// The minimum-norm point from inner products alone. The bounds hold for any points whose exact products are within
/// error × the two lengths of the entries, where the error covers the element type, the asymmetry and the indefiniteness found.
/// </summary>
internal static class GramSolver
{
    /// <summary>Entry errors between the two squared bounds of an exact solve: one each in the upper bound, the heights and the shift, doubled by squaring.</summary>
    private const int ErrorsInGap = 8;

    private const double SingleRoundoff = 1.0 / (1 << 24);

    /// <summary>Roundings in an entry that was itself summed in float32, pairwise or in blocks.</summary>
    private const int SumRoundings = 8;

    public static Status Solve(ref Run run, in Points gram, ref Result result)
    {
        if (Checks.Unposed(ref run, gram, "gram") && Checks.SameDimension(ref run, gram, gram.Count, "gram")
            && Checks.Support(ref run, result.SupportP, gram.Count, gram.Count, "result.support_p.capacity")
            && !TrySolve(ref run, gram, ref result))
        {
            Outcome.ClaimNothing(ref result);
        }

        run.Arena.Release();
        return Outcome.Record(run, ref result);
    }

    private static bool TrySolve(ref Run run, in Points gram, ref Result result)
    {
        double magnitude = Survey.Magnitude(ref run, gram, "gram"), unit = Thresholds.UnitFor(Math.Sqrt(magnitude));
        Embedding embedding = run.Stopped ? default : new Embedding(ref run, gram, unit);
        double asymmetry = run.Stopped ? 0 : Asymmetry(ref run, gram, embedding, unit);
        if (run.Stopped)
        {
            return false;
        }

        // Independent entry errors move an eigenvalue by about the square root of the size.
        long failed = magnitude > 0 && embedding.Scale == 0 ? gram.Count - 1 : embedding.Factorise(ref run, Thresholds.GramRounding * Math.Sqrt(gram.Count));
        if (failed >= 0)
        {
            return run.Fail(Status.Indefinite, "gram", "is not positive semidefinite, beyond float32 rounding, in rows 0 to #", failed);
        }

        if (!embedding.Solve(ref run, gram.Count, out Result answer))
        {
            return false;
        }

        double rounding = gram.Element == Element.Float32 ? SingleRoundoff : 0;
        Conclude(ref run, embedding, answer, embedding.Shift + asymmetry + rounding + Thresholds.Sum(3 * answer.SupportP.Count), SumRoundings * rounding, unit, ref result);
        return true;
    }

    /// <summary>The greatest difference between an entry and its mirror image, over the two lengths.</summary>
    private static double Asymmetry(ref Run run, in Points gram, in Embedding embedding, double unit)
    {
        double most = 0;
        for (long i = 0; i < gram.Count && !run.Stopped; i++)
        {
            for (long j = 0; j < i; j++)
            {
                double difference = Math.Abs(gram[i, j] - gram[j, i]) * unit * unit;
                double share = difference == 0 ? 0 : difference / (embedding.Length(i, SingleRoundoff) * embedding.Length(j, SingleRoundoff));
                most = Math.Max(most, share);
                _ = share <= Thresholds.GramRounding || run.Fail(Status.Asymmetric, "gram", "is not symmetric at row #, column #", i, j);
            }

            run.Charge(16 * i);
        }

        return most;
    }

    /// <summary>The entries' error is what the matrix shows of it, and what its sums may hide.</summary>
    private static void Conclude(ref Run run, in Embedding gram, in Result answer, double seen, double hidden, double unit, ref Result result)
    {
        Support support = answer.SupportP;
        double error = seen + hidden, square = 0, mass = 0, lowest = double.PositiveInfinity;
        result.SupportP.Count = result.SupportQ.Count = 0;
        for (long k = 0; k < support.Count; k++)
        {
            square += support.Weights[k] * Height(gram, support, support.Indices[k]);
            mass += support.Weights[k] * gram.Length(support.Indices[k], error);
            result.SupportP.Add(support.Indices[k], support.Weights[k]);
        }

        for (long i = 0; i < support.Capacity; i++)
        {
            lowest = Math.Min(lowest, Height(gram, support, i) - (error * mass * gram.Length(i, error)));
        }

        double upper = Math.Sqrt(Math.Max(square, 0) + (error * mass * mass)), lower = lowest > 0 ? Math.Min(lowest / upper, upper) : 0;
        double gap = (upper - lower) * (upper + lower), scale = gram.Scale;
        ref readonly Options options = ref run.Options;
        bool closed = options.Tol > 0 ? upper - lower <= options.Tol * scale : gap <= ((ErrorsInGap * error) + Thresholds.Promise) * scale * scale;
        run.Stop = closed ? Status.Optimal : Bounds.Cut(options, lower / unit, upper / unit, run.Stopped ? run.Stop : Status.PrecisionLimit);
        run.Passes = 1;
        result.Distance = lower == 0 && square <= seen * mass * mass ? 0 : Math.Clamp(Math.Sqrt(Math.Max(square, 0)), lower, upper) / unit;
        (result.LowerBound, result.UpperBound, result.PointError, result.Scale) = (lower / unit, upper / unit, Math.Sqrt(gap) / unit, scale / unit);
        (result.Offset, result.Hint) = (result.Distance / 2, answer.Hint);
    }

    /// <summary>The product of one point with the weighted combination.</summary>
    private static double Height(in Embedding gram, in Support support, long row)
    {
        double sum = 0;
        for (long k = 0; k < support.Count; k++)
        {
            sum += support.Weights[k] * gram[row, support.Indices[k]];
        }

        return sum;
    }
}
