using MinNorm.Shapes;

namespace MinNorm.Problems.Gram;

/// <summary>
/// Checks that a matrix is symmetric and positive semidefinite as far as its rounding allows, and embeds it.
/// </summary>
internal struct CheckedGram(ref Run run, long order)
{
    public readonly Rows Factor = run.TakeRows(order, order);

    public Embedding Embedding;

    /// <summary>The power of two by which the embedded points are longer than the caller's.</summary>
    public double Unit;

    /// <summary>The error that the matrix shows, as a share of the product of two lengths.</summary>
    public double Error;

    /// <summary>
    /// Given room for a support, a shortcut may write the minimum-norm point's in place of a factor. Without it the
    /// factor is whole. Its diagonal is raised by at least the given share.
    /// </summary>
    public bool TryEmbed(ref Run run, in Points gram, in Precision precision, double leastShift, ref Support support)
    {
        double magnitude = run.Failed ? 0 : Magnitude(ref run, gram);
        if (run.Stopped)
        {
            return false;
        }

        double unit = Thresholds.UnitFor(Math.Sqrt(magnitude));
        Embedding embedding = new(gram, Factor, unit, precision.LeastNormal);
        if (magnitude > 0 && embedding.Scale == 0 && magnitude >= precision.LeastNormal)
        {
            return FailAsIndefinite(ref run, gram.Count - 1);
        }

        // Each point's errors are relative to its own length, unless only those of longer ones explain the matrix.
        Defects defects = FindAsymmetry(ref run, gram, embedding, precision, unit);
        bool isReady =
            defects.AreExplained && support.IsWanted && TryShortcuts(ref run, ref embedding, precision, ref support);
        if (!isReady && defects.AreExplained)
        {
            defects.IndefiniteRow = embedding.Factorise(ref run, leastShift, precision.MostShift(gram.Count));
        }

        if (!defects.AreExplained)
        {
            embedding.HasSpill = true;
            defects = FindAsymmetry(ref run, gram, embedding, precision, unit);
            defects.IndefiniteRow = defects.AreExplained
                ? embedding.Factorise(ref run, leastShift, precision.MostShift(gram.Count))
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

        Embedding = embedding;
        Unit = unit;
        Error = embedding.Shift + defects.Asymmetry + precision.Rounding;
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
