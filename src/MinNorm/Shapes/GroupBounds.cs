namespace MinNorm.Shapes;

/// <summary>
/// What the first pass learns about each group of neighbouring rows: its least height along the pass's axis, and its
/// greatest distance from that axis. With those, along a nearby direction most groups need not
/// be read again.
/// </summary>
internal unsafe struct GroupBounds
{
    /// <summary>
    /// Length over scale, and the same for squares, 2^-40: far more than a group's bound rounds in up to 32
    /// dimensions.
    /// </summary>
    private const double Rounding = 1.0 / (1L << 40);

    /// <summary>Rows per group: a power of two.</summary>
    public readonly long Size;

    /// <summary>Bytes of input per group, which keep the two numbers under 1.3% of it.</summary>
    private const long GroupBytes = 1280;

    /// <summary>
    /// Smaller sets stay in the cache. In more dimensions the distances from the axis swamp the heights.
    /// </summary>
    private const long LeastNumbers = 1 << 20;
    private const long MostDimension = 32;

    private const long LeastSize = 16;
    private const long MostGroups = 1 << 22;

    /// <summary>Scattered groups take several times longer to read than the same rows in a stream.</summary>
    private const long LeastSaving = 6;

    private readonly Ptr<double> _floors;
    private readonly Ptr<double> _squares;
    private readonly Row _axis;
    private readonly Row _turn;
    private readonly long _groups;
    private double _inverse;
    private double _along;
    private double _across;
    private double _slack;
    private double _level;

    /// <summary>Takes the memory if the view suits; no group is longer than a block.</summary>
    public GroupBounds(ref Run run, in Points view, long block)
    {
        long size = (long)
            BitOperations.RoundUpToPowerOf2(
                (ulong)
                    Math.Max(
                        Math.Max(GroupBytes / (view.Dimension * view.ElementSize), LeastSize),
                        (view.Count / MostGroups) + 1
                    )
            );
        if (view.Count * view.Dimension >= LeastNumbers && view.Dimension <= MostDimension && size <= block)
        {
            Size = size;
            _groups = (view.Count + size - 1) / size;
            _floors = run.Take<double>(2 * Lanes.Pad(_groups));
            _squares = _floors.From(Lanes.Pad(_groups));
            _axis = run.TakeRow(view.Dimension);
            _turn = run.TakeRow(view.Dimension);
        }
    }

    public readonly bool Exists => Size > 0;

    public static double Bytes(double count, double dimension) =>
        count * dimension < LeastNumbers
            ? 0
            : (16 * (Math.Min(count / LeastSize, MostGroups) + MostDimension)) + (8 * Arena.Alignment);

    /// <summary>Sets the axis before the first pass. The direction includes the hull's factor.</summary>
    public void Begin(Row direction, double factor)
    {
        _axis.Set(direction, 1 / Math.Abs(factor));
        _inverse = 1 / _axis.Dot(_axis);
    }

    /// <summary>Takes in padded heights and squared lengths, from the first row of a group on.</summary>
    public readonly void Note(Ptr<double> heights, Ptr<double> squares, long first, long count)
    {
        Lane minus = new(-_inverse);
        for (long row = 0, group = first / Size; row < count; group++)
        {
            Lane floor = new(double.PositiveInfinity);
            Lane square = default;
            for (long end = Math.Min(row + Size, count); row < end; row += Lanes.Width)
            {
                Lane height = Vector.Load(heights.Address + row);
                floor = Vector.MinNative(floor, height);
                square = Vector.MaxNative(
                    square,
                    Lanes.MulAdd(height * minus, height, Vector.Load(squares.Address + row))
                );
            }

            _floors[group] = Lanes.Least(floor);
            _squares[group] = Lanes.Extreme<Yes>(square);
        }
    }

    /// <summary>
    /// Prepares to tell which groups may reach below a level along a direction. Returns whether they are few.
    /// </summary>
    public bool LeaveFewInDoubt(Row direction, double factor, double level, double greatestSquare)
    {
        // With v = a u + w and w ⊥ u, v · p is at least a (u · p) − |w| × the distance of p from the axis u.
        _turn.Set(direction, 1 / Math.Abs(factor));
        double length = _turn.Norm();
        _along = _turn.Dot(_axis) * _inverse;
        _turn.Add(_axis, -_along);
        _across = _turn.Norm();
        _slack = Rounding * greatestSquare;
        _level = level + (Rounding * length * Math.Sqrt(greatestSquare));
        Values.Pad(_floors, _groups, double.PositiveInfinity);
        Values.Pad(_squares, _groups, 0);
        long doubtful = 0;
        for (long group = 0; group < _groups; group += Lanes.Width)
        {
            doubtful += BitOperations.PopCount(Doubts(group));
        }

        return _along > 0 && doubtful * LeastSaving < _groups;
    }

    /// <summary>
    /// The first row, from the given start of a group on, of a group that may reach below the level; or else at least
    /// the end.
    /// </summary>
    public readonly long NextDoubtful(long row, long end)
    {
        for (long group = row / Size; group * Size < end; group = (group | (Lanes.Width - 1L)) + 1)
        {
            ulong marks = Doubts(group & -Lanes.Width) >> (int)(group % Lanes.Width);
            if (marks != 0)
            {
                return (group + BitOperations.TrailingZeroCount(marks)) * Size;
            }
        }

        return end;
    }

    /// <summary>One bit for each group of a vector's worth that is not proven to lie above the level.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly ulong Doubts(long group)
    {
        Lane radius = Vector.SquareRoot(Vector.Load(_squares.Address + group) + new Lane(_slack));
        return Lanes.Below(new Lane(_level) + (radius * _across), Vector.Load(_floors.Address + group) * _along)
            ^ ((1UL << Lanes.Width) - 1);
    }
}
