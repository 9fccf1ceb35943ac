namespace MinNorm.Numerics;

/// <summary>Takes rows from a run's scratch memory. Check <see cref="Run.Failed"/> before using them.</summary>
internal static class RowMemory
{
    /// <summary>An uninitialised row, padding included.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Row TakeRow(this ref Run run, long dimension) =>
        new(run.Take<double>(Lanes.Pad(dimension)), Lanes.Pad(dimension));

    /// <summary>Uninitialised rows. Their size is formed in floating point, where it cannot overflow.</summary>
    public static Rows TakeRows(this ref Run run, long count, long dimension)
    {
        long pitch = Lanes.Pad(dimension);
        long numbers = (double)count * pitch < Limits.Bytes ? count * pitch : Limits.Bytes / sizeof(double);
        return new Rows(run.Take<double>(numbers), pitch);
    }
}
