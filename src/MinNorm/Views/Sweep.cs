namespace MinNorm;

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

    /// <summary>After a surveying pass: the greatest squared length in the view's own frame, times the squared unit.</summary>
    public double GreatestSquare;

    private readonly Cells<Segment> _segments;
    private readonly long _parts;
    private Cells<Hull> _hull;
    private Row _direction;
    private double _level;
    private double _band;
    private bool _surveys;

    public Sweep(ref Run run, long count, long dimension, long capacity)
    {
        Lowest = new Selection(ref run, capacity);
        _parts = Parts(count, dimension);
        _segments = run.Take<Segment>(_parts);
        for (long part = 0; part < _parts && !run.Failed; part++)
        {
            // A segment holds about its share of the lowest points; four shares leave room for chance.
            _segments[part].Lowest = _parts == 1 ? Lowest : new Selection(ref run, Math.Min(capacity, (4 * capacity / _parts) + 1));
        }
    }

    public static double Bytes(double capacity) => (5 * Selection.Bytes(capacity)) + (MostSegments * (Selection.Bytes(1) + 128));

    /// <summary>Selects the lowest points, leaving out those within the band around the level. Heights exclude the hull's offset.</summary>
    public void Over(ref Run run, ref Hull hull, Row direction, bool surveys, double level = 0, double band = 0)
    {
        _hull = Cells<Hull>.At(hull);
        _direction = hull.Aim(direction);
        (_surveys, _level, _band) = (surveys, level - hull.Offset, band);
        Workers.Do(ref this, _parts, ref run);
        if (run.Cancelled)
        {
            return;
        }

        GreatestSquare = _segments[0].GreatestSquare;
        if (_parts == 1)
        {
            Lowest = _segments[0].Lowest;
            return;
        }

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

    public readonly void Work(long part, int worker, ref Run run)
    {
        Span<double> buffer = stackalloc double[(2 * Block) + Lanes.Widest];
        Cells<double> heights = Arena.Align(Cells<double>.At(buffer[0])), squares = heights.From(Block);
        ref readonly Points view = ref _hull[0].View;
        Segment segment = _segments[part];
        segment.Lowest.Reset();
        segment.GreatestSquare = 0;

        long end = view.Count * (part + 1) / _parts, step = Lanes.Pad(Math.Clamp(SegmentSize / view.Dimension, 1, Block));
        for (long first = view.Count * part / _parts; first < end && !run.Cancelled; first += step)
        {
            long count = Math.Min(step, end - first);
            if (_surveys)
            {
                Heights.Measure(view, first, count, _direction, heights, squares, _hull[0].Factor);
                segment.GreatestSquare = Math.Max(segment.GreatestSquare, Values.Greatest(squares, count));
            }
            else
            {
                Heights.Measure(view, first, count, _direction, heights);
            }

            if (Values.CountBelow(heights, count, segment.Lowest.Least) > 0)
            {
                segment.Lowest.Note(Values.Least(heights, count, out long place), first + place);
            }

            if (_band > 0)
            {
                Values.HideBand(heights, count, _level, _band);
            }

            segment.Lowest.Offer(heights, count, first);
            run.Charge(count * view.Dimension);
        }

        segment.Lowest.Close();
        _segments[part] = segment;
    }

    private static long Parts(long count, long dimension) => Math.Clamp(Math.Min(count * dimension / SegmentSize, count / Block), 1, MostSegments);

    private struct Segment
    {
        public Selection Lowest;
        public double GreatestSquare;
    }
}
