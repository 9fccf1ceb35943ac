namespace MinNorm;

/// <summary>The last step of every call: the status and the counters.</summary>
internal static class Outcome
{
    [MethodImpl(AggressiveInlining)]
    public static Status Record(in Run run, ref Result result)
    {
        (result.Iterations, result.Passes, result.Refinements) = (run.Iterations, run.Passes, run.Refinements);
        if (run.Failed)
        {
            ClaimNothing(ref result);
        }

        return result.Status = run.Stop;
    }

    /// <summary>Bounds that hold for any input, so that a caller who ignores the status is not misled.</summary>
    public static void ClaimNothing(ref Result result)
    {
        result.Distance = result.Scale = result.Offset = double.NaN;
        result.LowerBound = 0;
        result.UpperBound = result.PointError = double.PositiveInfinity;
        result.SupportP.Count = result.SupportQ.Count = 0;
    }
}
