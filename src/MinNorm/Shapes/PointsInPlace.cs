namespace MinNorm.Shapes;

/// <summary>
/// Any set in up to three dimensions as a shape, whatever its size and layout. It reads the caller's points until
/// that has cost as much as an index, and then makes one. Its rows are the caller's.
/// </summary>
internal unsafe struct PointsInPlace : IShape
{
    /// <summary>Scans that take about as long as indexing.</summary>
    private const int ScansPerIndex = 2048;

    private const int Block = 256;

    private readonly Ptr<Run> _run;
    private readonly Points _points;
    private readonly double _unit;
    private Ptr<PreparedHeader> _index;
    private long _scans;

    public PointsInPlace(ref Run run, in Points view, double unit)
    {
        _run = Ptr<Run>.At(run);
        _points = view.Plain;
        _unit = unit;
        _index = VertexLookup.Serves(view) ? Ptr<PreparedHeader>.At(view.Header) : default;
    }

    public static bool IsPolytope => true;

    public static bool IsPosed => false;

    /// <summary>It has not surveyed the points, so it offers no guess and no bound.</summary>
    public readonly Quad Centre => default;

    public readonly double Scale => double.PositiveInfinity;

    public readonly Quad Origin => default;

    public readonly double Blur => _index.Exists ? new VertexLookup(in _index[0]).Blur : 0;

    public readonly RowNames Rows => new(_points.Count, default);

    public SupportPoint Lowest(Direction3 direction)
    {
        if (!_index.Exists)
        {
            double height = Scan(ref _run[0], Vec3.Of(direction.Packed), out long row);
            return new SupportPoint(height, row);
        }

        VertexLookup lookup = new(in _index[0]);
        SupportPoint found = lookup.Lowest(direction);
        long callers = lookup.Rows.Callers.Exists ? lookup.Rows.Callers[found.Row] : found.Row;
        return new SupportPoint(found.Height * _unit, callers);
    }

    public readonly SupportPoint Locate(SupportPoint found) => new(Vertex(found.Row), found.Height, found.Row);

    public readonly bool TryGetVertex(int row, out Vec3Quad vertex)
    {
        bool exists = (uint)row < _points.Count;
        vertex = exists ? Vertex(row) : default;
        return exists;
    }

    private readonly Vec3Quad Vertex(long row)
    {
        long dimension = _points.Dimension;
        Vec3 point = new(_points[row, 0], dimension > 1 ? _points[row, 1] : 0, dimension > 2 ? _points[row, 2] : 0);
        return new Vec3Quad((point * _unit).AsQuad());
    }

    private double Scan(ref Run run, Vec3 direction, out long lowest)
    {
        Span<double> buffer = stackalloc double[Block + (2 * Lanes.Widest)];
        Row along = new(Arena.Align(Ptr<double>.At(buffer[0])), Lanes.Widest);
        Ptr<double> heights = along.Start.From(Lanes.Widest);
        along.Clear();
        (direction * _unit).Write(along.Start, _points.Dimension);
        lowest = 0;
        double least = double.PositiveInfinity;
        for (long first = 0; first < _points.Count; first += Block)
        {
            long count = Math.Min(Block, _points.Count - first);
            Heights.Measure(_points, first, count, along, heights);
            double height = Values.Least(heights, count, out long place);
            lowest = height < least ? first + place : lowest;
            least = double.MinNative(least, height);
        }

        run.Charge(4 * _points.Count);
        _scans++;
        if (_scans == ScansPerIndex && _points.Count > VertexScan.Capacity && run.Arena.Grows)
        {
            Index(ref run);
        }

        return least;
    }

    /// <summary>Without the memory for an index, the scans go on.</summary>
    private void Index(ref Run run)
    {
        if (_points.Count > VertexIndex.MostPoints || !Thresholds.IsSafe(Survey.Magnitude(ref run, _points, "points")))
        {
            return;
        }

        long size = VertexIndex.TableBytes(_points.Count, _points.Dimension);
        Ptr<PreparedHeader> header = run.Take<PreparedHeader>(1);
        Arena room = new(run.Take<byte>(size), size, grows: false);
        if (!run.Failed)
        {
            header[0] = default;
            VertexIndex.Build(ref run, _points, solves: Limits.Count, room, ref header[0]);
        }

        if (!run.TryForgetRefusal() && !run.Stopped && header[0].Vertices.Layout != VertexLayout.None)
        {
            _index = header;
        }
    }
}
