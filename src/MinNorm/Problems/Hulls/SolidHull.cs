using MinNorm.Methods.Epa;

namespace MinNorm.Problems.Hulls;

/// <summary>
/// The vertices of points that fill three dimensions, by Quickhull on a <see cref="Surface"/>: each triangle keeps the
/// points above it, and is pushed out to the highest. That hull is exact, so the corners that only rounding has made
/// are dropped afterwards.
/// </summary>
internal struct SolidHull
{
    private const int None = -1;

    /// <summary>
    /// Height over reach, 2^-41, by which a corner that stands above all its neighbours is a vertex beyond doubt.
    /// </summary>
    private const double ClearVertex = 1.0 / (1L << 41);

    private readonly Ptr<Vec3> _points;
    private readonly int _count;
    private readonly double _reach;

    /// <summary>The points above each triangle, as a linked list whose first is the highest; and that height.</summary>
    private readonly Ptr<int> _first;
    private readonly Ptr<int> _next;
    private readonly Ptr<double> _heights;
    private Surface _surface;

    public SolidHull(ref Run run, Ptr<Vec3> points, int count, double reach)
    {
        int capacity = (int)Lanes.Pad(count + 1);
        _points = points;
        _count = count;
        _reach = reach;
        _first = run.Take<int>(2 * capacity);
        _heights = run.Take<double>(2 * capacity);
        _next = run.Take<int>(count);
        Ptr<byte> memory = run.Take<byte>(Surface.Bytes(capacity));
        _surface = run.Failed ? default : new Surface(memory, capacity, reach);
    }

    public bool TryMark(ref Run run, ReadOnlySpan<int> corners, Ptr<bool> isVertex)
    {
        for (int i = 0; i < _count; i++)
        {
            _points[i] = _surface.Grid.Snap(_points[i]);
            _next[i] = i + 1 < _count ? i + 1 : None;
        }

        for (int k = 0; k < 4; k++)
        {
            _surface.Corners[k] = new Corner { Point = _points[corners[k]], RowP = corners[k] };
        }

        if (!_surface.TryStart())
        {
            return false;
        }

        _first.Fill(0, 4, None);
        Distribute(0, [0, 1, 2, 3]);
        bool hasGrown = true;
        while (hasGrown && !run.Cancelled)
        {
            hasGrown = false;
            for (int triangle = 0, end = _surface.Count; triangle < end && !run.Cancelled; triangle++)
            {
                if (_first[triangle] != None)
                {
                    run.Charge(1024 + (16 * PushOut(triangle)));
                    hasGrown = true;
                }
            }
        }

        CornerSieve sieve = new(ref run, _surface);
        return !run.Stopped && sieve.TryMark(ref run, ClearVertex * _reach, isVertex);
    }

    /// <summary>Returns how many tests it took to find the points their new triangles.</summary>
    private long PushOut(int triangle)
    {
        int apex = _first[triangle];
        _first[triangle] = _next[apex];
        _surface.Corners[_surface.CornerCount] = new Corner { Point = _points[apex], RowP = apex };
        int before = _surface.Count;
        _surface.Grow(triangle, out ReadOnlySpan<int> removed, out ReadOnlySpan<int> created);
        _first.Fill(before, _surface.Count, None);
        int orphans = None;
        foreach (int place in removed)
        {
            for (int point = _first[place], next; point != None; point = next)
            {
                next = _next[point];
                _next[point] = orphans;
                orphans = point;
            }

            _first[place] = None;
        }

        return Distribute(orphans, created);
    }

    /// <summary>Gives each point of a list to the first triangle that it is above. The rest are inside.</summary>
    private readonly long Distribute(int list, ReadOnlySpan<int> triangles)
    {
        long tests = 0;
        for (int point = list, next; point != None; point = next)
        {
            next = _next[point];
            foreach (int triangle in triangles)
            {
                tests++;
                if (_surface.IsAbove(triangle, _points[point], out double height))
                {
                    Insert(triangle, point, height);
                    break;
                }
            }
        }

        return tests;
    }

    /// <summary>Of equally high points, and so of copies, the first row leads.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly void Insert(int triangle, int point, double height)
    {
        int first = _first[triangle];
        if (first == None || height > _heights[triangle] || (height == _heights[triangle] && point < first))
        {
            _next[point] = first;
            _first[triangle] = point;
            _heights[triangle] = height;
        }
        else
        {
            _next[point] = _next[first];
            _next[first] = point;
        }
    }
}
