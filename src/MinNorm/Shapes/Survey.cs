namespace MinNorm.Shapes;

/// <summary>
/// The slow, exact look at an input, taken when the lengths from a scan are not finite or are out of the safe range.
/// </summary>
internal static class Survey
{
    private const int Chunk = 512;

    /// <summary>
    /// The greatest magnitude in a view, its pose aside. Fails the run at the first number that is not allowed.
    /// </summary>
    public static double Magnitude(ref Run run, in Points view, string name)
    {
        Span<double> buffer = stackalloc double[Chunk];
        double most = 0;
        if (TryAsOneRow(ref run, view, out double packed))
        {
            return packed;
        }

        for (long row = 0; row < view.Count && !run.Cancelled; row++)
        {
            for (long first = 0; first < view.Dimension; first += Chunk)
            {
                long count = Math.Min(Chunk, view.Dimension - first);
                Row part = new(Ptr<double>.At(buffer[0]), Lanes.Pad(count));
                part.Read(view, row, first, count, 1);
                double largest = part.Largest();
                for (long i = 0; !(largest <= Limits.Coordinate); i++)
                {
                    if (!Checks.Number(ref run, part[i], name, row, first + i))
                    {
                        return double.NaN;
                    }
                }

                most = Math.Max(most, largest);
            }

            run.Charge(view.Dimension + 32);
        }

        return most;
    }

    /// <summary>The greatest magnitude in the sets and their poses, after checking them all.</summary>
    public static double PosedMagnitude(ref Run run, OneOrTwo<Points> sets)
    {
        double most = PosedMagnitude(ref run, sets, 0);
        return sets.HasQ ? Math.Max(most, PosedMagnitude(ref run, sets, 1)) : most;
    }

    private static double PosedMagnitude(ref Run run, OneOrTwo<Points> sets, int side)
    {
        ref readonly Points view = ref sets[side];
        double most = view.IsPrepared ? view.Header.Magnitude : Magnitude(ref run, view, sets.NameOf(side));
        long dimension = view.Dimension;
        if (view.Rotation.Exists)
        {
            string name =
                !sets.HasQ ? "rotation"
                : side == 0 ? "rotation of p"
                : "rotation of q";
            Magnitude(ref run, Points.Of(view.Rotation, dimension, dimension, dimension), name);
            most *= Stretch(view) / Math.Sqrt(dimension);
            run.Require(IsUsable(Stretch(view)), Status.BadArgument, name, "its norm must be from 1e-9 to 1e9");
            run.Require(most <= Limits.Coordinate, Status.TooLarge, name, "takes coordinates above 1e300");
        }

        for (long i = 0; view.Translation.Exists && i < dimension; i++)
        {
            Checks.Number(
                ref run,
                view.Translation[i],
                !sets.HasQ ? "translation"
                    : side == 0 ? "translation of p"
                    : "translation of q",
                i
            );
            most = Math.Max(most, Math.Abs(view.Translation[i]));
        }

        return most;
    }

    /// <summary>
    /// The Frobenius norm of the pose's matrix, which bounds what it does to any length or rounding error.
    /// </summary>
    public static double Stretch(in Points view) =>
        view.Rotation.Exists ? Norm(view.Rotation, view.Dimension * view.Dimension, 1) : 1;

    /// <summary>The length of the pose's translation, times the unit.</summary>
    public static double Shift(in Points view, double unit) =>
        view.Translation.Exists ? Norm(view.Translation, view.Dimension, unit) : 0;

    public static bool IsUsable(double stretch) => stretch is >= 1 / Limits.Stretch and <= Limits.Stretch;

    /// <summary>
    /// Packed rows are read as one long row. Returns false if they are not such, or hold a bad number.
    /// </summary>
    private static unsafe bool TryAsOneRow(ref Run run, in Points view, out double most)
    {
        const long BetweenPolls = 1 << 20;
        long numbers = view.Count * view.Dimension;
        most = 0;
        if (view.ColumnStride != view.ElementSize || view.RowStride != view.Dimension * view.ElementSize)
        {
            return false;
        }

        for (long first = 0; first < numbers && (first == 0 || !run.Cancelled); first += BetweenPolls)
        {
            long count = Math.Min(BetweenPolls, numbers - first);
            byte* start = view.At(0, first);
            most = Math.Max(
                most,
                view.Element == Element.Float64
                    ? Values.Largest<Float64>(start, count)
                    : Values.Largest<Float32>(start, count)
            );
            run.Charge(count < numbers ? count : 0);
        }

        return most <= Limits.Coordinate;
    }

    /// <summary>The length of a vector, times the unit.</summary>
    public static double Norm(Ptr<double> values, long count, double unit)
    {
        double sum = 0;
        for (long i = 0; i < count; i++)
        {
            sum += values[i] * unit * (values[i] * unit);
        }

        return Math.Sqrt(sum);
    }
}
