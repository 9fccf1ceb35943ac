namespace MinNorm.Shapes;

/// <summary>
/// One pass over a hull that keeps its lowest points. A large hull is cut into segments that depend
/// on its size alone and are merged in order, so any number of threads gives the same selection.
/// </summary>
internal struct Sweep : IJob
{
    /// <summary>Rows per block, whose heights stay in the first-level cache.</summary>
    public const int Block = 1024;

    /// <summary>Numbers per segment: enough to repay starting a thread.</summary>
    private const long SegmentSize = 1 << 20;

    private const int MostSegments = 16;

    public Selection Lowest;

    /// <summary>
    /// After a surveying pass: the greatest squared length in the view's own frame, times the squared unit.
    /// </summary>
    public double GreatestSquare;

    /// <summary>
    /// If set, a surveying pass fills them, and later passes look only at rows that may lie below the level.
    /// </summary>
    public GroupBounds Groups;

    private readonly Ptr<Segment> _segments;
    private readonly long _parts;
    private Ptr<Hull> _hull;
    private Row _direction;
    private double _level;
    private double _band;
    private bool _surveys;
    private bool _skips;

    public Sweep(ref Run run, long count, long dimension, long capacity)
    {
        Lowest = new Selection(ref run, capacity);
        _parts = Parts(count, dimension);
        _segments = run.Take<Segment>(_parts);
        for (long part = 0; part < _parts && !run.Failed; part++)
        {
            // A segment holds about its share of the lowest points; four shares leave room for chance.
            _segments[part].Lowest =
                _parts == 1 ? Lowest : new Selection(ref run, Math.Min(capacity, (4 * capacity / _parts) + 1));
        }
    }

    public static double Bytes(double capacity) =>
        (5 * Selection.Bytes(capacity)) + (MostSegments * (Selection.Bytes(1) + 128));

    /// <summary>
    /// Selects the lowest points, leaving out those within the band around the level. Heights exclude the hull's
    /// offset.
    /// </summary>
    public void Over(ref Run run, ref Hull hull, Row direction, bool surveys, double level = 0, double band = 0)
    {
        _hull = Ptr<Hull>.At(hull);
        _direction = hull.InOwnFrame(direction);
        _surveys = surveys;
        _level = level - hull.Offset;
        _band = band;
        _skips = Groups.Exists && !surveys && Groups.LeaveFewInDoubt(_direction, hull.Factor, _level, GreatestSquare);
        if (Groups.Exists && surveys)
        {
            Groups.Begin(_direction, hull.Factor);
        }

        Workers.Do(ref this, _parts, ref run);
        if (run.Cancelled)
        {
            return;
        }

        GreatestSquare = surveys ? _segments[0].GreatestSquare : GreatestSquare;
        if (_parts == 1)
        {
            Lowest = _segments[0].Lowest;
        }
        else
        {
            Merge();
        }

        Lowest.Least = _skips ? Math.Min(Lowest.Least, _level) : Lowest.Least;
    }

    public readonly void Work(long part, int worker, ref Run run)
    {
        Span<double> buffer = stackalloc double[(2 * Block) + Lanes.Widest];
        Ptr<double> heights = Arena.Align(Ptr<double>.At(buffer[0]));
        Ptr<double> squares = heights.From(Block);
        ref readonly Points view = ref _hull[0].View;
        Segment segment = _segments[part];
        segment.Lowest.Reset();
        segment.GreatestSquare = 0;

        long end = Boundary(part + 1);
        long step = _skips ? Groups.Size : Lanes.Pad(Math.Clamp(SegmentSize / view.Dimension, 1, Block));
        long first = Next(Boundary(part), end);
        while (first < end && !run.Cancelled)
        {
            long count = Math.Min(step, end - first);
            long next = Next(first + step, end);
            if (_surveys)
            {
                Heights.Measure(view, first, count, _direction, heights, squares, _hull[0].Factor);
                segment.GreatestSquare = Math.Max(segment.GreatestSquare, Values.Greatest(squares, count));
                if (Groups.Exists)
                {
                    Groups.Note(heights, squares, first, count);
                }
            }
            else if (_skips)
            {
                Heights.Prefetch(view, next, Math.Min(step, end - next));
                Heights.Measure(view.Slice(first, count), 0, count, _direction, heights);
            }
            else
            {
                Heights.Measure(view, first, count, _direction, heights);
            }

            Select(ref segment.Lowest, heights, first, count);
            run.Charge(count * view.Dimension);
            first = next;
        }

        segment.Lowest.Close();
        _segments[part] = segment;
    }

    private void Merge()
    {
        Lowest.Reset();
        for (long part = 0; part < _parts; part++)
        {
            ref Selection found = ref _segments[part].Lowest;
            GreatestSquare = Math.Max(GreatestSquare, _segments[part].GreatestSquare);
            Lowest.Note(found.Least, found.LeastRow);
            Lowest.Offer(found.Heights, found.Count, 0, found.Rows);
        }

        Lowest.Close();
    }

    private readonly void Select(ref Selection lowest, Ptr<double> heights, long first, long count)
    {
        if (Values.CountBelow(heights, count, lowest.Least) > 0)
        {
            lowest.Note(Values.Least(heights, count, out long place), first + place);
        }

        if (_band > 0)
        {
            Values.HideBand(heights, count, _level, _band);
        }

        lowest.Offer(heights, count, first);
    }

    /// <summary>The first row of a segment, at a whole block so that no group is split.</summary>
    private readonly long Boundary(long part) =>
        part == _parts ? _hull[0].Count : (_hull[0].Count * part / _parts) & -Block;

    private readonly long Next(long row, long end) => _skips ? Groups.NextDoubtful(row, end) : row;

    private static long Parts(long count, long dimension) =>
        Math.Clamp(Math.Min(count * dimension / SegmentSize, count / Block), 1, MostSegments);

    private struct Segment
    {
        public Selection Lowest;
        public double GreatestSquare;
    }
}
