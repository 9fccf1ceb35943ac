namespace MinNorm.Numerics;

/// <summary>Vectors from and to a caller's optional array, which ends at its count.</summary>
internal static class Unpadded
{
    /// <summary>What the array lacks reads as the filler.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Lane Read(Ptr<double> values, long first, long count, double filler) =>
        !values.Exists ? new Lane(filler)
        : first + Lanes.Width <= count ? Vector.LoadUnsafe(ref values[first])
        : ReadEnd(values, first, count, filler);

    [MethodImpl(AggressiveInlining)]
    public static void Write(Lane lanes, Ptr<double> values, long first, long count)
    {
        if (values.Exists && first + Lanes.Width <= count)
        {
            lanes.StoreUnsafe(ref values[first]);
        }
        else if (values.Exists)
        {
            WriteEnd(lanes, values, first, count);
        }
    }

    [MethodImpl(NoInlining)]
    private static Lane ReadEnd(Ptr<double> values, long first, long count, double filler)
    {
        Lane lanes = new(filler);
        for (long j = first; j < count; j++)
        {
            Lanes.Place(ref lanes, (int)(j - first)) = values[j];
        }

        return lanes;
    }

    [MethodImpl(NoInlining)]
    private static void WriteEnd(Lane lanes, Ptr<double> values, long first, long count)
    {
        for (long j = first; j < count; j++)
        {
            values[j] = Lanes.At(lanes, (int)(j - first));
        }
    }
}
