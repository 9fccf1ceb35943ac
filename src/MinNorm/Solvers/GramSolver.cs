using MinNorm.Certificates;
using MinNorm.Kernels;
using MinNorm.Records;
using MinNorm.Runtime;
using MinNorm.Views;

namespace MinNorm.Solvers;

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

    public static Status Solve(ref Run run, in Points gram, ref Result result)
    {
        // Only this solver reads the half types, so the check of a view does not know them.
        Points layout = gram.Element is Element.Float16 or Element.Bfloat16
            ? gram with
            {
                Element = Element.Float32,
            }
            : gram;
        if (
            Checks.Unsigned(ref run)
            && Checks.Unposed(ref run, layout, "gram")
            && Checks.SameDimension(ref run, gram, gram.Count, "gram")
            && Checks.Support(ref run, result.SupportP, gram.Count, gram.Count, "result.support_p.capacity")
            && !TrySolve(ref run, gram, ref result)
        )
        {
            result.ClaimNothing();
        }

        run.Arena.Release();
        return run.Finish(ref result);
    }

    private static bool TrySolve(ref Run run, in Points gram, ref Result result)
    {
        // The memory comes first, so that a matrix that cannot fit is refused before it is read.
        Rows factor = run.TakeRows(gram.Count, gram.Count);
        Result answer = default;
        answer.SupportP = new Support
        {
            Capacity = gram.Count,
            Indices = run.Take<long>(gram.Count),
            Weights = run.Take<double>(gram.Count),
        };
        double magnitude = Magnitude(ref run, gram);
        if (run.Stopped)
        {
            return false;
        }

        Precision precision = Precision.Of(gram.Element, run.Options.GramError);
        double unit = Thresholds.UnitFor(Math.Sqrt(magnitude));
        Embedding embedding = new(gram, factor, unit, precision.LeastNormal);
        if (magnitude > 0 && embedding.Scale == 0 && magnitude >= precision.LeastNormal)
        {
            return FailAsIndefinite(ref run, gram.Count - 1);
        }

        // Each point's errors are relative to its own length, unless only those of longer ones explain the matrix.
        Defects defects = FindAsymmetry(ref run, gram, embedding, precision, unit);
        bool isReady = defects.AreExplained && TryShortcuts(ref run, ref embedding, precision, ref answer.SupportP);
        if (!isReady && defects.AreExplained)
        {
            defects.IndefiniteRow = embedding.Factorise(ref run, precision.MostShift(gram.Count));
        }

        if (!defects.AreExplained)
        {
            embedding.HasSpill = true;
            defects = FindAsymmetry(ref run, gram, embedding, precision, unit);
            defects.IndefiniteRow = defects.AreExplained
                ? embedding.Factorise(ref run, precision.MostShift(gram.Count))
                : -1;
        }

        if (defects.AsymmetricRow >= 0)
        {
            return run.Fail(
                Status.Asymmetric,
                "gram",
                "is not symmetric at row #, column #",
                defects.AsymmetricRow,
                defects.AsymmetricColumn
            );
        }

        if (defects.IndefiniteRow >= 0)
        {
            return FailAsIndefinite(ref run, defects.IndefiniteRow);
        }

        if (answer.SupportP.Count == 0 && !embedding.TrySolve(ref run, ref answer))
        {
            return false;
        }

        double seen =
            embedding.Shift + defects.Asymmetry + precision.Rounding + Thresholds.Sum(3 * answer.SupportP.Count);
        Conclude(ref run, embedding, answer, seen, precision.Hidden, unit, ref result);
        return true;
    }

    /// <summary>Returns whether a shortcut has found the weights, or else a factor.</summary>
    private static bool TryShortcuts(ref Run run, ref Embedding embedding, in Precision precision, ref Support support)
    {
        if (embedding.Order < GramShortcuts.LeastOrder || embedding.Scale == 0)
        {
            return false;
        }

        bool isPlain = run.Options.Method == Method.Auto && run.Options.MaxIterations == 0;
        if (isPlain && GramShortcuts.TrySolveDefinite(ref run, embedding, ref support))
        {
            return true;
        }

        // The whole factorisation would need a shift of about this size.
        double limit = Math.Sqrt(embedding.Order) * (precision.Rounding + Thresholds.Sum(0));
        run.TryForgetRefusal();
        run.Iterations = 0;
        return embedding.TryFactoriseLowRank(ref run, limit) || run.Stopped;
    }

    private static bool FailAsIndefinite(ref Run run, long row) =>
        run.Fail(
            Status.Indefinite,
            "gram",
            "is not positive semidefinite, beyond rounding, in rows 0 to #; state any greater error as gram_error",
            row
        );

    /// <summary>Checks every entry, and returns the greatest magnitude.</summary>
    private static double Magnitude(ref Run run, in Points gram)
    {
        if (gram.Element <= Element.Float32)
        {
            return Survey.Magnitude(ref run, gram, "gram");
        }

        double most = 0;
        for (long i = 0; i < gram.Count && !run.Stopped; i++)
        {
            for (long j = 0; j < gram.Count && Checks.Number(ref run, gram[i, j], "gram", i, j); j++)
            {
                most = double.MaxNative(most, Math.Abs(gram[i, j]));
            }

            run.Charge(8 * gram.Count);
        }

        return most;
    }

    private static Defects FindAsymmetry(
        ref Run run,
        in Points gram,
        in Embedding embedding,
        in Precision precision,
        double unit
    )
    {
        Defects defects = new() { AsymmetricRow = -1, IndefiniteRow = -1 };
        for (long i = 0; i < gram.Count && !run.Stopped; i++)
        {
            double length = embedding.Length(i, Precision.SingleRoundoff);
            for (long j = 0; j < i; j++)
            {
                double difference = Math.Abs(gram[i, j] - gram[j, i]) * unit * unit;
                double share =
                    difference == 0 ? 0 : difference / (length * embedding.Length(j, Precision.SingleRoundoff));
                defects.Asymmetry = Math.Max(defects.Asymmetry, share);
                if (!(share <= precision.MostAsymmetry))
                {
                    return defects with { AsymmetricRow = i, AsymmetricColumn = j };
                }
            }

            run.Charge(16 * i);
        }

        return defects;
    }

    /// <summary>The entries' error is what the matrix shows of it, and what its sums may hide.</summary>
    private static void Conclude(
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
        double gap = (upper - lower) * (upper + lower);
        double scale = gram.Scale;
        ref readonly Options options = ref run.Options;
        bool closed =
            options.Tol > 0
                ? upper - lower <= options.Tol * scale
                : gap <= ((ErrorsInGap * error) + Thresholds.Promise) * longest * longest;
        run.Stop = closed
            ? Status.Optimal
            : Bounds.Cut(options, lower / unit, upper / unit, run.Stopped ? run.Stop : Status.PrecisionLimit);
        run.Passes = 1;
        result.Distance =
            lower == 0 && square <= seen * mass * mass
                ? 0
                : Math.Clamp(Math.Sqrt(Math.Max(square, 0)), lower, upper) / unit;
        result.LowerBound = lower / unit;
        result.UpperBound = upper / unit;
        result.PointError = Math.Sqrt(gap) / unit;
        result.Scale = scale / unit;
        result.Offset = result.Distance / 2;
        result.Hint = answer.Hint;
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

    /// <summary>
    /// How far the matrix is from being symmetric and positive semidefinite. A row is -1 if rounding explains that.
    /// </summary>
    private struct Defects
    {
        /// <summary>The greatest difference between an entry and its mirror image, over the two lengths.</summary>
        public double Asymmetry;
        public long AsymmetricRow;
        public long AsymmetricColumn;
        public long IndefiniteRow;

        public readonly bool AreExplained => AsymmetricRow < 0 && IndefiniteRow < 0;
    }
}
