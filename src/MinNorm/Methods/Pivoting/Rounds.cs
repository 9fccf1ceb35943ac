namespace MinNorm.Methods.Pivoting;

/// <summary>What a measurement of all the data says of the pivoting's weights.</summary>
/// <param name="Error">How far the heights are from level; not finite if the data cannot be measured.</param>
/// <param name="Below">The rows outside the working set that lie below the face.</param>
internal readonly record struct Reading(double Error, long Below)
{
    public static Reading Failed => new(double.NaN, 0);
}

/// <summary>A problem as <see cref="Rounds"/> sees it. It owns the data, the pivoting and the certificate.</summary>
internal interface IPivotedProblem
{
    /// <summary>The excess of a candidate that its products cannot tell from zero.</summary>
    double Band { get; }

    /// <summary>Takes the pivoting's changes, and measures the data along the new point.</summary>
    Reading Measure(ref Run run);

    /// <summary>Whether the last measurement proves enough to stop.</summary>
    bool Accepts(in Options options, Reading reading, bool hasStalled);

    /// <summary>Adds the lowest of the rows below to the working set, and gives every candidate its excess.</summary>
    void Extend(ref Run run, long below);
}

/// <summary>
/// The driver of block pivoting. Each round guesses the weights from a working set's products, measures the data along
/// that point, and adds the rows that lie below. A round that adds none refines the weights.
/// </summary>
internal static class Rounds
{
    private const int MostRounds = 24;

    /// <summary>The share of the last round's error above which refinement has stalled.</summary>
    private const double Stall = 0.25;

    /// <summary>Goes on from the problem's first working set. Returns false if a surer method must take over.</summary>
    public static bool TrySolve<T, TProblem>(ref Run run, ref Pivoting<T> pivoting, ref TProblem problem)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TProblem : struct, IPivotedProblem
    {
        double earlierError = double.PositiveInfinity;
        for (int round = 0; round < MostRounds && !run.Stopped && pivoting.TrySolve(ref run, problem.Band); round++)
        {
            Reading reading = problem.Measure(ref run);
            if (!double.IsFinite(reading.Error))
            {
                return false;
            }

            bool hasStalled = reading.Below == 0 && reading.Error > Stall * earlierError;
            if (problem.Accepts(run.Options, reading, hasStalled))
            {
                return true;
            }

            if (hasStalled || (reading.Below > 0 && pivoting.Count == pivoting.Capacity))
            {
                return false;
            }

            earlierError = reading.Below == 0 ? reading.Error : double.PositiveInfinity;
            problem.Extend(ref run, reading.Below);
        }

        return false;
    }
}
