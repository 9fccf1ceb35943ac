using MinNorm.Problems.Hulls;

namespace MinNorm.Problems.Gram;

/// <summary>
/// The minimum-norm point from inner products alone. The bounds hold for any points whose exact products are within
/// error × the two lengths of the entries, where the error covers the element type, the asymmetry and the
/// indefiniteness found.
/// </summary>
internal static class GramSolver
{
    /// <summary>
    /// Entry errors between the two squared bounds of an exact solve: one each in the upper bound, the heights and the
    /// shift, doubled by squaring.
    /// </summary>
    private const int ErrorsInGap = 8;

    public static double Bytes(long order, in Options options) =>
        Embedding.Bytes(order)
        + GramRounds.Bytes(order)
        + (4 * Row.Bytes(order))
        + HullSolver.Bytes(order, order, options, workers: 1);

    public static Status Solve(ref Run run, in Points gram, ref Result result)
    {
        bool isValid =
            Checks.Unsigned(ref run)
            && Checks.Products(ref run, gram, gram.Count, "gram")
            && Checks.Support(ref run, result.SupportP, gram.Count, gram.Count, "result.support_p.capacity");
        Outcome outcome = isValid ? Search(ref run, gram, ref result) : Outcome.FallBack;
        if (outcome.FallsBack)
        {
            result.ClaimNothing();
        }

        run.Arena.Release();
        return run.Finish(outcome.FallsBack ? run.Stop : outcome.Status, ref result);
    }

    /// <summary>Gives up if the run stops before there are weights.</summary>
    private static Outcome Search(ref Run run, in Points entries, ref Result result)
    {
        Result answer = default;
        answer.SupportP = new Support
        {
            Capacity = entries.Count,
            Indices = run.Take<long>(entries.Count),
            Weights = run.Take<double>(entries.Count),
        };
        Precision precision = Precision.Of(entries.Element, run.Options.GramError);
        bool isTrusted = run.Options.TrustGram != 0 && entries.Count >= GramRounds.LeastOrder && !run.Failed;
        if (isTrusted)
        {
            ScaledGram trusted = new(entries, ScaledGram.Magnitude(ref run, entries), precision);
            if (TrySolveByRounds(ref run, trusted, ref answer.SupportP))
            {
                return Conclude(ref run, trusted, answer, precision.Rounding, precision.Hidden, ref result);
            }
        }

        // The memory comes first, so that a matrix that cannot fit is refused before it is read.
        CheckedGram known = new(ref run, entries.Count);
        if (!known.TryEmbed(ref run, entries, precision, leastShift: 0, mayBeUnshifted: true))
        {
            return Outcome.FallBack;
        }

        bool triesRounds = !isTrusted && known.Embedding.Rank == entries.Count;
        bool isSolved =
            (triesRounds && TrySolveByRounds(ref run, known.Gram, ref answer.SupportP))
            || known.Embedding.TrySolve(ref run, known.Gram, ref answer);
        return isSolved
            ? Conclude(ref run, known.Gram, answer, known.Error, precision.Hidden, ref result)
            : Outcome.FallBack;
    }

    private static bool TrySolveByRounds(ref Run run, in ScaledGram gram, ref Support support)
    {
        if (run.Stopped || !GramRounds.Suit(run.Options, gram))
        {
            return false;
        }

        GramRounds rounds = new(ref run, gram, Geometry.OneHull);
        if (run.TryForgetRefusal() || run.Failed || !rounds.TrySolve(ref run))
        {
            run.Iterations = 0;
            return false;
        }

        rounds.List(ref support, 1);
        return true;
    }

    /// <summary>The entries' error is what the matrix shows of it, and what its sums may hide.</summary>
    private static Status Conclude(
        ref Run run,
        in ScaledGram gram,
        in Result answer,
        double seen,
        double hidden,
        ref Result result
    )
    {
        Support support = answer.SupportP;
        Row heights = run.TakeRow(gram.Order);
        Row spare = run.TakeRow(gram.Order);
        if (run.Failed)
        {
            return run.Stop;
        }

        heights.Clear();
        for (long k = 0; k < support.Count; k++)
        {
            gram.AddProducts(support.Indices[k], support.Weights[k], heights, spare);
        }

        seen += Thresholds.Sum(3 * support.Count);
        double unit = gram.Unit;
        double error = seen + hidden;
        double square = 0;
        double mass = 0;
        double lowest = double.PositiveInfinity;
        double longest = 0;
        result.SupportP.Count = 0;
        result.SupportQ.Count = 0;
        for (long k = 0; k < support.Count; k++)
        {
            square += support.Weights[k] * heights[support.Indices[k]];
            mass += support.Weights[k] * gram.Length(support.Indices[k], error);
            result.SupportP.Add(support.Indices[k], support.Weights[k]);
        }

        for (long i = 0; i < support.Capacity; i++)
        {
            lowest = Math.Min(lowest, heights[i] - (error * mass * gram.Length(i, error)));
            longest = Math.Max(longest, gram.Length(i, error));
        }

        double upper = Math.Sqrt(Math.Max(square, 0) + (error * mass * mass));
        double lower = lowest > 0 ? Math.Min(lowest / upper, upper) : 0;
        Bounds bounds = new(lower, upper);
        double scale = gram.Scale;
        ref readonly Options options = ref run.Options;
        bool closed =
            options.Tol > 0
                ? bounds.Gap <= options.Tol * scale
                : bounds.Gap * (upper + lower) <= ((ErrorsInGap * error) + Thresholds.Promise) * longest * longest;
        bool touches = lower == 0 && square <= seen * mass * mass;

        run.Passes = 1;
        bounds.Write(
            ref result,
            touches ? 0 : Math.Clamp(Math.Sqrt(Math.Max(square, 0)), lower, upper),
            bounds.PointError,
            1 / unit
        );
        result.Scale = scale / unit;
        result.Offset = result.Distance / 2;
        result.Hint = answer.Hint;
        return bounds.Judge(options, unit, closed, run.Shortfall);
    }
}
