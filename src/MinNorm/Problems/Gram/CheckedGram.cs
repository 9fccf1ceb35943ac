namespace MinNorm.Problems.Gram;

/// <summary>
/// Checks that a matrix is symmetric and positive semidefinite as far as its rounding allows, and embeds it.
/// </summary>
internal struct CheckedGram(ref Run run, long order)
{
    public ScaledGram Gram;
    public Embedding Embedding = new(ref run, order);

    /// <summary>The error that the matrix shows, as a share of the product of two lengths.</summary>
    public double Error;

    /// <summary>The diagonal is raised by at least the given share, unless a large matrix may do without.</summary>
    public bool TryEmbed(ref Run run, in Points gram, in Precision precision, double leastShift, bool mayBeUnshifted)
    {
        double magnitude = run.Failed ? 0 : ScaledGram.Magnitude(ref run, gram);
        if (run.Stopped)
        {
            return false;
        }

        Gram = new ScaledGram(gram, magnitude, precision);
        if (magnitude > 0 && Gram.Scale == 0 && magnitude >= precision.LeastNormal)
        {
            return FailAsIndefinite(ref run, gram.Count - 1);
        }

        // Each point's errors are relative to its own length, unless only those of longer ones explain the matrix.
        Defects defects = FindDefects(ref run, precision, leastShift, mayBeUnshifted);
        if (!defects.AreExplained)
        {
            Gram.HasSpill = true;
            defects = FindDefects(ref run, precision, leastShift, mayBeUnshifted: false);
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

        Error = Embedding.Shift + defects.Asymmetry + precision.Rounding;
        return true;
    }

    private Defects FindDefects(ref Run run, in Precision precision, double leastShift, bool mayBeUnshifted)
    {
        // The whole factorisation would need a shift of about this size.
        double usualShift = Math.Sqrt(Gram.Order) * (precision.Rounding + Thresholds.Sum(0));
        bool triesUnshifted = mayBeUnshifted && Gram.Order >= GramRounds.LeastOrder && Gram.Scale > 0;
        Defects defects = FindAsymmetry(ref run, Gram, precision);
        if (
            defects.AreExplained
            && !(triesUnshifted && Embedding.TryFactoriseUnshifted(ref run, Gram, usualShift))
            && !run.Stopped
        )
        {
            defects.IndefiniteRow = Embedding.Factorise(ref run, Gram, leastShift, precision.MostShift(Gram.Order));
        }

        return defects;
    }

    private static bool FailAsIndefinite(ref Run run, long row) =>
        run.Fail(
            Status.Indefinite,
            "gram",
            "is not positive semidefinite, beyond rounding, in rows 0 to #; state any greater error as gram_error",
            row
        );

    /// <summary>It goes by strips of rows, so that each cache line of their mirror image is read once.</summary>
    private static Defects FindAsymmetry(ref Run run, in ScaledGram gram, in Precision precision)
    {
        const long Strip = 16;
        Points entries = gram.View;
        Defects defects = new() { AsymmetricRow = -1, IndefiniteRow = -1 };
        for (long first = 0; first < entries.Count && !run.Stopped; first += Strip)
        {
            long end = Math.Min(first + Strip, entries.Count);
            for (long j = 0; j < end; j++)
            {
                for (long i = Math.Max(first, j + 1); i < end; i++)
                {
                    double difference = entries[i, j] - entries[j, i];
                    if (difference != 0 && !defects.TryExplain(gram, precision, i, j, difference))
                    {
                        return defects;
                    }
                }
            }

            run.Charge(16 * Strip * end);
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

        public bool TryExplain(in ScaledGram gram, in Precision precision, long i, long j, double difference)
        {
            double lengths = gram.Length(i, Precision.SingleRoundoff) * gram.Length(j, Precision.SingleRoundoff);
            Asymmetry = Math.Max(Asymmetry, Math.Abs(difference) * gram.Unit * gram.Unit / lengths);
            AsymmetricRow = Asymmetry <= precision.MostAsymmetry ? -1 : i;
            AsymmetricColumn = j;
            return AreExplained;
        }
    }
}
