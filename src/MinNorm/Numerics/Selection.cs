namespace MinNorm.Numerics;

/// <summary>
/// The lowest of a stream of heights: always those below a cut, and perhaps some ties at it. The cut falls whenever
/// they no longer fit. The cut is found by bisection with vector counts, which is several times cheaper than a heap.
/// </summary>
internal struct Selection
{
    /// <summary>Halvings that separate any two heights of one magnitude; after them the rest are ties.</summary>
    private const int MostHalvings = 64;

    private const int PlainHalvings = 8;

    public Ptr<long> Rows;
    public Ptr<double> Heights;
    public long Count;
    public long Capacity;

    /// <summary>The least height of the stream, and its row.</summary>
    public double Least;
    public long LeastRow;

    private double _cut;

    public Selection(ref Run run, long capacity)
    {
        Capacity = capacity;
        Rows = run.Take<long>(capacity);
        Heights = run.Take<double>(Lanes.Pad(capacity));
        Reset();
    }

    /// <summary>Heights from here up are not kept.</summary>
    public readonly double Cut => _cut;

    public static double Bytes(double capacity) => (16 * capacity) + (4 * Arena.Alignment);

    public void Reset()
    {
        Count = 0;
        LeastRow = 0;
        Least = double.PositiveInfinity;
        _cut = double.PositiveInfinity;
    }

    /// <summary>Notes a candidate for the least height. Do so before offering the heights that hold it.</summary>
    public void Note(double height, long row)
    {
        if (height < Least)
        {
            Least = height;
            LeastRow = row;
        }
    }

    /// <summary>Offers padded heights, of the given rows or else of consecutive ones from the first.</summary>
    public void Offer(Ptr<double> heights, long count, long first, Ptr<long> rows = default)
    {
        long passing = Values.CountBelow(heights, count, _cut);
        if (passing == 0)
        {
            return;
        }

        Ties ties = new() { End = _cut };
        if (Count + passing > Capacity)
        {
            ties = LowerCut(heights, count);
            long held = Count;
            Count = 0;
            Append(Heights, held, 0, Rows, ref ties);
        }

        Append(heights, count, first, rows, ref ties);
        Values.Pad(Heights, Count, double.PositiveInfinity);
    }

    /// <summary>Ends the stream. If all heights were hidden, the lowest row stands alone.</summary>
    public void Close()
    {
        if (Count == 0)
        {
            Rows[0] = LeastRow;
            Heights[0] = Least;
            Count = 1;
            Values.Pad(Heights, Count, double.PositiveInfinity);
        }
    }

    /// <summary>
    /// Finds a cut that leaves the selection a half to seven eighths full, so that there is room to go on. Where ties
    /// allow no such cut, some of them make up the half.
    /// </summary>
    private Ties LowerCut(Ptr<double> heights, long count)
    {
        double low = Least;
        double high = Math.Max(Values.GreatestBelow(heights, count, _cut), Values.GreatestBelow(Heights, Count, _cut));
        long kept = 0;
        for (int i = 0; i < MostHalvings && low < high; i++)
        {
            double middle = low + ((high - low) / 2);
            long below = Values.CountBelow(heights, count, middle) + Values.CountBelow(Heights, Count, middle);
            if (below > Capacity - (Capacity / 8))
            {
                // A few heights far above the rest would use up the halvings.
                high =
                    i < PlainHalvings
                        ? middle
                        : Math.Max(
                            Values.GreatestBelow(heights, count, middle),
                            Values.GreatestBelow(Heights, Count, middle)
                        );
                continue;
            }

            low = middle;
            kept = below;
            if (2 * below >= Capacity)
            {
                break;
            }
        }

        _cut = low;
        long room = Math.Max((Capacity / 2) - kept, 0);
        return new Ties { End = room > 0 ? Math.BitIncrement(high) : low, Room = room };
    }

    private void Append(Ptr<double> heights, long count, long first, Ptr<long> rows, ref Ties ties)
    {
        long held = Count;
        for (long start = 0; start < count; start += 64)
        {
            for (
                ulong marks = Values.MarkBelow(heights.From(start), count - start, ties.End);
                marks != 0;
                marks &= marks - 1
            )
            {
                long place = start + BitOperations.TrailingZeroCount(marks);
                if (!(heights[place] < _cut) && ties.Room-- <= 0)
                {
                    continue;
                }

                Rows[held] = rows.Exists ? rows[place] : first + place;
                Heights[held++] = heights[place];
            }
        }

        Count = held;
    }

    /// <summary>How many heights from the cut up to the end may still be kept.</summary>
    private struct Ties
    {
        public double End;
        public long Room;
    }
}
