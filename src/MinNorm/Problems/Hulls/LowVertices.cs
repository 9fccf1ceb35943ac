using MinNorm.Shapes;

namespace MinNorm.Problems.Hulls;

/// <summary>The vertices of a set in up to three dimensions, in time about n log n however many they are.</summary>
internal static class LowVertices
{
    /// <summary>Length over reach, 2^-48, that is rounding: the thickness of a plane, and the width of an edge in it.</summary>
    private const double Flat = 1.0 / (1L << 48);

    /// <summary>
    /// Length over reach, 2^-30. Points this short may have a shape that the rounding of the longest would hide.
    /// </summary>
    private const double Tiny = 1.0 / (1L << 30);

    public const long MostPoints = 1 << 27;

    /// <summary>Marks the vertices. Returns false if the run stops, or if the general method must find them.</summary>
    public static bool TryMark(ref Run run, in Points view, double magnitude, Ptr<bool> isVertex)
    {
        int count = (int)view.Count;
        Hull hull = new(ref run, view, Thresholds.UnitFor(magnitude));
        Row row = run.TakeRow(view.Dimension);
        Ptr<Vec3> points = run.Take<Vec3>(count);
        double most = 0;
        double least = double.PositiveInfinity;
        for (int i = 0; i < count && !run.Failed; i++)
        {
            hull.Read(i, row);
            points[i] = new Vec3(row[0], row[1], row[2]);
            double square = points[i].Dot(points[i]);
            most = double.MaxNative(most, square);
            least = row.Largest() > 0 ? double.MinNative(least, square) : least;
        }

        double reach = Math.Sqrt(most);
        if (run.Failed || !(Thresholds.IsSafe(reach) && least >= Tiny * Tiny * most))
        {
            return false;
        }

        isVertex.Fill(0, count, false);
        Span<int> corners = stackalloc int[4];
        Span<Vec3> axes = stackalloc Vec3[3];
        if (FindWideSimplex(points, count, corners, axes) > Flat * reach)
        {
            SolidHull solid = new(ref run, points, count, reach);
            return !run.Failed && solid.TryMark(ref run, corners, isVertex);
        }

        Ptr<PlanePoint> flat = run.Take<PlanePoint>(count);
        for (int i = 0; i < count && !run.Failed; i++)
        {
            Vec3 offset = points[i] - points[corners[0]];
            flat[i] = new PlanePoint(axes[0].Dot(offset), axes[1].Dot(offset), i);
        }

        Polygon polygon = new(ref run, count, Flat * reach);
        return !run.Failed && polygon.TryMark(ref run, flat, isVertex);
    }

    /// <summary>
    /// Each corner is the first point that is farthest from the span of those before. Returns the last one's distance.
    /// </summary>
    private static double FindWideSimplex(Ptr<Vec3> points, int count, Span<int> corners, Span<Vec3> axes)
    {
        axes.Clear();
        corners[0] = Farthest(points, count, points[0], axes, out _);
        double distance = 0;
        for (int k = 0; k < 3; k++)
        {
            corners[k + 1] = Farthest(points, count, points[corners[0]], axes, out Vec3 rest);
            distance = Math.Sqrt(rest.Dot(rest));
            axes[k] = distance > Thresholds.Underflow ? rest * (1 / distance) : default;
        }

        return distance;
    }

    private static int Farthest(Ptr<Vec3> points, int count, Vec3 origin, ReadOnlySpan<Vec3> axes, out Vec3 rest)
    {
        int farthest = 0;
        double greatest = -1;
        for (int i = 0; i < count; i++)
        {
            Vec3 part = Without(points[i] - origin, axes[0], axes[1]);
            if (part.Dot(part) > greatest)
            {
                greatest = part.Dot(part);
                farthest = i;
            }
        }

        rest = Without(Without(points[farthest] - origin, axes[0], axes[1]), axes[0], axes[1]);
        return farthest;
    }

    [MethodImpl(AggressiveInlining)]
    private static Vec3 Without(Vec3 vector, Vec3 first, Vec3 second) =>
        vector.Plus(first, -vector.Dot(first)).Plus(second, -vector.Dot(second));
}
