namespace MinNorm.Problems.Hulls;

internal readonly record struct PlanePoint(double X, double Y, int Row);

/// <summary>
/// The vertices of points in a plane, by Quickhull: the point farthest beyond an edge splits it in two. Each split
/// leaves at most a quarter of the area beyond, so rounding ends it within some fifty levels.
/// </summary>
internal struct Polygon(ref Run run, int count, double tolerance)
{
    private readonly Ptr<PlanePoint> _ring = run.Take<PlanePoint>(count + 1);
    private int _length;

    /// <summary>It shuffles the points.</summary>
    public bool TryMark(ref Run run, Ptr<PlanePoint> points, Ptr<bool> isVertex)
    {
        PlanePoint left = points[0];
        PlanePoint right = points[0];
        for (int i = 1; i < count; i++)
        {
            left = points[i].X < left.X ? points[i] : left;
            right = points[i].X > right.X ? points[i] : right;
        }

        Add(left);
        if (right.X - left.X > tolerance)
        {
            Split(ref run, points, count, left, right, left);
        }

        // Ties and rounding have let in a few points that lie on an edge.
        int first = 0;
        while (_length - first > 2)
        {
            if (IsBetween(_ring[_length - 2], _ring[_length - 1], _ring[first]))
            {
                _length--;
            }
            else if (IsBetween(_ring[_length - 1], _ring[first], _ring[first + 1]))
            {
                first++;
            }
            else
            {
                break;
            }
        }

        for (int i = first; i < _length; i++)
        {
            isVertex[_ring[i].Row] = true;
        }

        return !run.Stopped;
    }

    /// <summary>The height of a point beyond the edge from a to b, times the edge's length.</summary>
    [MethodImpl(AggressiveInlining)]
    private static double Beyond(in PlanePoint a, in PlanePoint b, in PlanePoint point) =>
        ((b.Y - a.Y) * (point.X - a.X)) - ((b.X - a.X) * (point.Y - a.Y));

    /// <summary>Whether a point is within the tolerance of the edge from a to b, or beside it on the inside.</summary>
    private readonly bool IsBetween(in PlanePoint a, in PlanePoint point, in PlanePoint b)
    {
        double x = b.X - a.X;
        double y = b.Y - a.Y;
        double share = Math.Clamp(((x * (point.X - a.X)) + (y * (point.Y - a.Y))) / ((x * x) + (y * y)), 0, 1);
        double apartX = point.X - a.X - (share * x);
        double apartY = point.Y - a.Y - (share * y);
        return (apartX * apartX) + (apartY * apartY) <= tolerance * tolerance
            || (share is > 0 and < 1 && Beyond(a, b, point) <= 0);
    }

    /// <summary>
    /// Moves the points beyond an edge to the front, and returns how many they are and the first that is farthest.
    /// </summary>
    private static int Select(
        Ptr<PlanePoint> points,
        int length,
        in PlanePoint a,
        in PlanePoint b,
        out PlanePoint farthest
    )
    {
        int selected = 0;
        double greatest = 0;
        farthest = default;
        for (int i = 0; i < length; i++)
        {
            PlanePoint point = points[i];
            double height = Beyond(a, b, point);
            if (height > greatest || (height == greatest && point.Row < farthest.Row))
            {
                greatest = height;
                farthest = point;
            }

            points[i] = points[selected];
            points[selected] = point;
            selected += height > 0 ? 1 : 0;
        }

        return selected;
    }

    /// <summary>Adds the vertices between a and b to the ring, by way of one that is known.</summary>
    private void Split(
        ref Run run,
        Ptr<PlanePoint> points,
        int length,
        in PlanePoint a,
        in PlanePoint apex,
        in PlanePoint b
    )
    {
        run.Charge(16L * length);
        int before = Select(points, length, a, apex, out PlanePoint farthest);
        if (before > 0 && !IsBetween(a, farthest, apex) && !run.Cancelled)
        {
            Split(ref run, points, before, a, farthest, apex);
        }

        Add(apex);
        int after = Select(points.From(before), length - before, apex, b, out farthest);
        if (after > 0 && !IsBetween(apex, farthest, b) && !run.Cancelled)
        {
            Split(ref run, points.From(before), after, apex, farthest, b);
        }
    }

    private void Add(in PlanePoint vertex)
    {
        while (_length > 1 && IsBetween(_ring[_length - 2], _ring[_length - 1], vertex))
        {
            _length--;
        }

        _ring[_length++] = vertex;
    }
}
