namespace MinNorm.Numerics;

/// <summary>A row with the number that it is sorted by.</summary>
internal readonly record struct Ranked(double Key, long Row)
{
    /// <summary>Brings the wanted number of least items to the front, in order.</summary>
    public static void SortLeast(Ptr<Ranked> items, long count, long wanted)
    {
        // Each round drops about a quarter of the items.
        while (2 * count > 3 * wanted)
        {
            double pivot = Math.Max(Math.Max(items[count / 4].Key, items[count / 2].Key), items[3 * count / 4].Key);
            long front = 0;
            for (long i = 0; i < count; i++)
            {
                Ranked item = items[i];
                items[i] = items[front];
                items[front] = item;
                front += item.Key < pivot ? 1 : 0;
            }

            if (front < wanted)
            {
                break;
            }

            count = front;
        }

        Sort(items, count);
    }

    /// <summary>Shell's sort, least first. The framework's sorts allocate a helper object.</summary>
    public static void Sort(Ptr<Ranked> items, long count)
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
