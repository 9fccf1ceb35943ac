using MinNorm.Records;

namespace MinNorm.Blocks;

/// <summary>A row with the number that it is sorted by.</summary>
internal readonly record struct Ranked(double Key, long Row)
{
    /// <summary>Shell's sort, least first. The framework's sorts allocate a helper object.</summary>
    public static void Sort(Cells<Ranked> items, long count)
    {
        for (long gap = count / 3 | 1; gap > 0; gap = gap == 1 ? 0 : (gap * 3 / 7) | 1)
        {
            for (long i = gap; i < count; i++)
            {
                Ranked item = items[i];
                long place = i;
                for (; place >= gap && items[place - gap].Key > item.Key; place -= gap)
                {
                    items[place] = items[place - gap];
                }

                items[place] = item;
            }
        }
    }
}
