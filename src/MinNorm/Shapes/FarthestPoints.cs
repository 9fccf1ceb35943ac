namespace MinNorm.Shapes;

/// <summary>
/// The farthest point of any set in up to three dimensions, along one direction after another. It reads the caller's
/// points until that has cost as much as an index, and then makes one.
/// </summary>
internal unsafe struct FarthestPoints
{
    /// <summary>Scans that take about as long as indexing.</summary>
    private const int ScansPerIndex = 2048;

    private const int Block = 256;

    private readonly Points _points;
    private readonly double _unit;
    private Pose _pose;
    private Ptr<VertexTable> _table;
    private long _scans;

    public FarthestPoints(in Points view, double unit)
    {
        _points = view.Plain;
        _unit = unit;
        _pose.Read(view, unit);
        if (view.IsPrepared && view.Header.Vertices.Layout >= VertexLayout.Lists)
        {
            _table = Ptr<VertexTable>.At(view.Header.Vertices);
        }
    }

    /// <summary>The posed point times the unit. Another may be farther by the blur.</summary>
    public Vec3 Along(ref Run run, Vec3 direction, out long row, out double blur)
    {
        Quad own = _pose.Turn(new Vec3Quad(direction.AsQuad()));
        if (_table.Exists)
        {
            VertexLookup lookup = new(_table[0]);
            blur = Math.Abs(lookup.Extreme<Yes>(own, out row).ToScalar()) * lookup.Blur * 2 * _unit;
            row = _table[0].Rows.Exists ? _table[0].Rows[row] : row;
        }
        else
        {
            blur = 0;
            row = Scan(ref run, Vec3.Of(own));
        }

        long dimension = _points.Dimension;
        Vec3 point = new(_points[row, 0], dimension > 1 ? _points[row, 1] : 0, dimension > 2 ? _points[row, 2] : 0);
        return Vec3.Of(_pose.Move(new Vec3Quad((point * _unit).AsQuad())));
    }

    private long Scan(ref Run run, Vec3 direction)
    {
        Span<double> buffer = stackalloc double[Block + (2 * Lanes.Widest)];
        Row against = new(Arena.Align(Ptr<double>.At(buffer[0])), Lanes.Widest);
        Ptr<double> heights = against.Start.From(Lanes.Widest);
        against.Clear();
        (direction * -_unit).Write(against.Start, _points.Dimension);

        long farthest = 0;
        double least = double.PositiveInfinity;
        for (long first = 0; first < _points.Count; first += Block)
        {
            long count = Math.Min(Block, _points.Count - first);
            Heights.Measure(_points, first, count, against, heights);
            double height = Values.Least(heights, count, out long place);
            farthest = height < least ? first + place : farthest;
            least = double.MinNative(least, height);
        }

        run.Charge(4 * _points.Count);
        _scans++;
        if (_scans == ScansPerIndex && _points.Count > VertexScan.Capacity && run.Arena.Grows)
        {
            Index(ref run);
        }

        return farthest;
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
            VertexIndex.Build(ref run, _points, room, ref header[0]);
        }

        if (!run.TryForgetRefusal() && !run.Stopped && header[0].Vertices.Layout != VertexLayout.None)
        {
            _table = Ptr<VertexTable>.At(header[0].Vertices);
        }
    }
}
