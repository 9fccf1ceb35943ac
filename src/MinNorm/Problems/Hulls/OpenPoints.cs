namespace MinNorm.Problems.Hulls;

/// <summary>
/// Points whose question is still open, stored by coordinate and in their first order, so that one sweep finds all that
/// lie in a region. A settled point's first coordinate is NaN, which lies in none, until the lists are closed up.
/// </summary>
internal unsafe struct OpenPoints
{
    /// <summary>Points per turn of a sweep: one bit each of a word.</summary>
    private const int Block = 64;

    /// <summary>The caller's number for the point at each place.</summary>
    public readonly Ptr<long> Items;

    /// <summary>The places that the last <see cref="Find"/> found.</summary>
    public readonly Ptr<int> Found;

    /// <summary>The places in use, and how many of them are open.</summary>
    public long Count;
    public long Open;

    private readonly Rows _lists;
    private readonly long _dimension;
    private long _first;

    public OpenPoints(ref Run run, long capacity, long dimension)
    {
        _dimension = dimension;
        _lists = run.TakeRows(dimension, (Lanes.Pad(capacity) + Block) | Lanes.Widest);
        Items = run.Take<long>(capacity);
        Found = run.Take<int>(capacity);
    }

    public readonly ref double this[long place, long j] => ref _lists[j][place];

    public static double Bytes(double capacity, double dimension) =>
        (8 * dimension * (capacity + (2 * Block))) + (12 * capacity) + (4 * Arena.Alignment);

    /// <summary>
    /// Fills the lists with a range of rows. A row with a coordinate beyond the bound goes to <see cref="Found"/>
    /// instead. Returns how many did.
    /// </summary>
    public int Load(in Points view, long first, long count, double bound)
    {
        int far = 0;
        for (long j = 0; j < _dimension; j++)
        {
            _lists[j].Prefix(count).Read(view.Transposed(), j, first, count, 1);
        }

        for (long i = 0; i < count; i++)
        {
            Items[i] = first + i;
        }

        Count = count;
        Open = count;
        for (long start = 0; start < count; start += Lanes.Width)
        {
            ulong near = ulong.MaxValue;
            for (long j = 0; j < _dimension; j++)
            {
                near &= Lanes.Below(Vector.Abs(_lists[j].At(start)), new Lane(bound));
            }

            for (ulong marks = near ^ ((1UL << Lanes.Width) - 1); marks != 0; marks &= marks - 1)
            {
                Found[far] = (int)start + BitOperations.TrailingZeroCount(marks);
                Settle(Found[far]);
                far++;
            }
        }

        return far;
    }

    /// <summary>Makes the point that was written at the place <see cref="Count"/> an open one.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Add(long item)
    {
        Items[Count] = item;
        Count++;
        Open++;
    }

    [MethodImpl(AggressiveInlining)]
    public void Settle(long place)
    {
        _lists[0][place] = double.NaN;
        Open--;
    }

    /// <summary>The place of the first open point. It may move all of them.</summary>
    public long Next()
    {
        if (2 * Open < Count - _first)
        {
            CloseUp();
        }

        while (double.IsNaN(_lists[0][_first]))
        {
            _first++;
        }

        return _first;
    }

    public readonly void Read(long place, Row point)
    {
        point.Clear();
        for (long j = 0; j < _dimension; j++)
        {
            point[j] = this[place, j];
        }
    }

    /// <summary>
    /// Finds the open points at which every a · x + b is positive. Each function is a and then b. Returns their number.
    /// </summary>
    public readonly int Find(Ptr<double> functions, long functionCount)
    {
        _lists[0].Start.Fill(Count, Count + Block, double.NaN);
        int found = 0;
        for (long first = _first & -Lanes.Widest; first < Count; first += Block)
        {
            ulong marks = 0;
            for (int i = 0; i < Block; i += 4 * Lanes.Width)
            {
                marks |= MarkFour(_lists.Start.Address + first + i, functions.Address, functionCount) << i;
            }

            for (; marks != 0; marks &= marks - 1)
            {
                Found[found] = (int)first + BitOperations.TrailingZeroCount(marks);
                found++;
            }
        }

        return found;
    }

    /// <summary>The same test for one point.</summary>
    public readonly bool IsIn(long place, Ptr<double> functions, long functionCount)
    {
        bool isIn = true;
        for (long k = 0; k < functionCount; k++)
        {
            Ptr<double> function = functions.From(k * (_dimension + 1));
            double value = function[_dimension];
            for (long j = 0; j < _dimension; j++)
            {
                value += function[j] * this[place, j];
            }

            isIn &= value > 0;
        }

        return isIn;
    }

    /// <summary>
    /// The first open point that is lowest along a direction, and by how much the next one is higher.
    /// </summary>
    public readonly long Lowest(Row direction, Ptr<double> heights, out double lead)
    {
        long start = _first & -Lanes.Widest;
        long length = Lanes.Pad(Count) - start;
        Row sums = new(heights, length);
        sums.Clear();
        for (long j = 0; j < _dimension; j++)
        {
            sums.Add(new Row(_lists[j].Start.From(start), length), direction[j]);
        }

        Values.Pad(heights, Count - start, double.PositiveInfinity);
        double least = Values.Least(heights, length, out long place);
        heights[place] = double.PositiveInfinity;
        lead = Values.Least(heights, length, out _) - least;
        for (long earlier = 0; lead == 0 && earlier < place; earlier++)
        {
            place = heights[earlier] == least ? earlier : place;
        }

        return start + place;
    }

    [MethodImpl(AggressiveInlining)]
    private readonly ulong MarkFour(double* points, double* function, long functionCount)
    {
        long pitch = _lists.Pitch;
        long dimension = _dimension;
        int width = Lanes.Width;
        ulong marks = ulong.MaxValue;
        for (long k = 0; k < functionCount && (k < 4 || marks != 0); k++, function += dimension + 1)
        {
            Lane a = new(function[dimension]);
            Lane b = a;
            Lane c = a;
            Lane d = a;
            double* list = points;
            for (long j = 0; j < dimension; j++, list += pitch)
            {
                Lane factor = new(function[j]);
                a = Lanes.MulAdd(Vector.Load(list), factor, a);
                b = Lanes.MulAdd(Vector.Load(list + width), factor, b);
                c = Lanes.MulAdd(Vector.Load(list + (2 * width)), factor, c);
                d = Lanes.MulAdd(Vector.Load(list + (3 * width)), factor, d);
            }

            marks &=
                Lanes.Below(Lane.Zero, a)
                | (Lanes.Below(Lane.Zero, b) << width)
                | (Lanes.Below(Lane.Zero, c) << (2 * width))
                | (Lanes.Below(Lane.Zero, d) << (3 * width));
        }

        return marks;
    }

    private void CloseUp()
    {
        int open = 0;
        for (long first = _first & -Lanes.Widest; first < Count; first += Block)
        {
            for (
                ulong marks = Values.MarkBelow(_lists[0].Start.From(first), Count - first, double.PositiveInfinity);
                marks != 0 && open < Open;
                marks &= marks - 1
            )
            {
                Found[open] = (int)first + BitOperations.TrailingZeroCount(marks);
                open++;
            }
        }

        Gather(Items, open);
        for (long j = 0; j < _dimension; j++)
        {
            Gather(_lists[j].Start, open);
        }

        Count = open;
        _first = 0;
    }

    private readonly void Gather<T>(Ptr<T> list, int count)
        where T : unmanaged
    {
        Ptr<int> places = Found;
        for (int i = 0; i < count; i++)
        {
            list[i] = list[places[i]];
        }
    }
}
