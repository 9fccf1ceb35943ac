namespace MinNorm.Shapes;

/// <summary>
/// How many rows a shape has, and the caller's number for each; none if the numbers are the same.
/// </summary>
internal readonly record struct RowNames(long Count, Ptr<long> Callers)
{
    public bool Exist => Count > 0;

    /// <summary>The rows after the last, which fill a scan's block, repeat it.</summary>
    [MethodImpl(AggressiveInlining)]
    public long WithoutPadding(long row) => Math.Min(row, Count - 1);

    /// <summary>Turns the one to four rows of a support into the caller's.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Rename(in Support support)
    {
        if (Callers.Exists && support.Indices.Exists)
        {
            // The places after the last repeat it, so that no branch depends on the count.
            long last = support.Count - 1;
            long second = Math.Min(last, 1);
            long third = Math.Min(last, 2);
            long rowOfFirst = Callers[support.Indices[0]];
            long rowOfSecond = Callers[support.Indices[second]];
            long rowOfThird = Callers[support.Indices[third]];
            support.Indices[last] = Callers[support.Indices[last]];
            support.Indices[third] = rowOfThird;
            support.Indices[second] = rowOfSecond;
            support.Indices[0] = rowOfFirst;
        }
    }
}
