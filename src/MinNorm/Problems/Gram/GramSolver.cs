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
        Embedding.Bytes(order) + GramShortcuts.Bytes(order) + HullSolver.Bytes(order, order, options, workers: 1);

    public static Status Solve(ref Run run, in Points gram, ref Result result)
    {
        bool isValid = Checks.Unsigned(ref run) && Checks.Products(ref run, gram, gram.Count, "gram") && Checks.Support(ref run, result.SupportP, gram.Count, gram.Count, "result.support_p.capacity");
Outcome outcome = isValid ? Search(ref run, gram, ref result) : Outcome.FallBack;
if (outcome.FallsBack) { result.ClaimNothing(); }

run.Arena.Release();
return run.Finish(outcome.FallsBack ? run.Stop : outcome.Status, ref result);
    }

    /// <summary>Gives up if the run stops before there are weights.</summary>
private static Outcome Search(ref Run run, in Points gram, ref Result result)
    {
        // The memory comes first, so that a matrix that cannot fit is refused before it is read.
        CheckedGram checkedGram = new(ref run, gram.Count);
        Result answer = default;
        answer.SupportP = new Support
        {
            Capacity = gram.Count,
            Indices = run.Take<long>(gram.Count),
            Weights = run.Take<double>(gram.Count),
        };
        Precision precision = Precision.Of(gram.Element, run.Options.GramError);
        if (!checkedGram.TryEmbed(ref run, gram, precision, leastShift: 0, ref answer.SupportP))
        {
            return Outcome.FallBack;
        }

        Embedding embedding = checkedGram.Embedding;
        if (answer.SupportP.Count == 0 && !embedding.TrySolve(ref run, ref answer))
        {
            return Outcome.FallBack;
        }

        double seen = checkedGram.Error + Thresholds.Sum(3 * answer.SupportP.Count);
        return Conclude(ref run, embedding, answer, seen, precision.Hidden, checkedGram.Unit, ref result);
    }

    /// <summary>The entries' error is what the matrix shows of it, and what its sums may hide.</summary>
    private static Status Conclude(
        ref Run run,
        in Embedding gram,
        in Result answer,
        double seen,
        double hidden,
        double unit,
        ref Result result
    )
    {
        Support support = answer.SupportP;
        double error = seen + hidden;
        double square = 0;
        double mass = 0;
        double lowest = double.PositiveInfinity;
        double longest = 0;
        result.SupportP.Count = 0;
        result.SupportQ.Count = 0;
        for (long k = 0; k < support.Count; k++)
        {
            square += support.Weights[k] * Height(gram, support, support.Indices[k]);
            mass += support.Weights[k] * gram.Length(support.Indices[k], error);
            result.SupportP.Add(support.Indices[k], support.Weights[k]);
        }

        for (long i = 0; i < support.Capacity; i++)
        {
            lowest = Math.Min(lowest, Height(gram, support, i) - (error * mass * gram.Length(i, error)));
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
