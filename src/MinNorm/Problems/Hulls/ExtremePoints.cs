using MinNorm.Shapes;

namespace MinNorm.Problems.Hulls;

/// <summary>The rows of a set's vertices, in order, as the first support of a result.</summary>
internal static class ExtremePoints
{
    /// <summary>
    /// Passes that Clarkson's method gets in up to three dimensions. It is the quicker one where the vertices are few.
    /// </summary>
    private const double LowPasses = 16;

    public static Status Find(ref Run run, in Points points, ref Result result)
    {
        result.ClaimNothing();
        bool isValid =
            Checks.View(ref run, points, "points")
            && Checks.Listed(ref run, points, "points")
            && run.Require(result.SupportP.Indices.Exists, Status.NullPointer, "result.support_p.indices", "is NULL")
            && run.Require(points.Count <= int.MaxValue / 2, Status.TooLarge, "points", "are more than 2^30");
        double magnitude = isValid ? Survey.PosedMagnitude(ref run, new(in points)) : 0;
        Ptr<bool> isVertex = run.Stopped ? default : run.Take<bool>(points.Count);
        if (!run.Stopped && TryMark(ref run, points.Plain, magnitude, isVertex))
        {
            List(ref run, isVertex, points.Count, ref result.SupportP);
        }

        run.Arena.Release();
        return run.Finish(ref result);
    }

    private static bool TryMark(ref Run run, in Points points, double magnitude, Ptr<bool> isVertex)
    {
        bool isLow = points.Dimension <= 3 && points.Count <= LowVertices.MostPoints;
        VertexFinder finder = new(ref run, points, magnitude, points.Count, keepsDoubtful: false);
        bool isFound =
            !run.Failed && finder.TryFind(ref run, isLow ? LowPasses * points.Count : double.PositiveInfinity);
        if (!isFound && !run.Stopped && LowVertices.TryMark(ref run, points, magnitude, isVertex))
        {
            return true;
        }

        if (run.Stopped || !(isFound || finder.TryFind(ref run, double.PositiveInfinity)))
        {
            return false;
        }

        finder.DropUnclear(ref run);
        finder.Mark(points.Count, isVertex);
        return !run.Stopped;
    }

    private static void List(ref Run run, Ptr<bool> isVertex, long count, ref Support support)
    {
        long vertices = 0;
        for (long row = 0; row < count; row++)
        {
            vertices += isVertex[row] ? 1 : 0;
        }

        if (
            support.Capacity >= vertices
            || Checks.Short(ref run, "result.support_p.capacity", support.Capacity, vertices)
        )
        {
            for (long row = 0; support.Count < vertices; row++)
            {
                support.Indices[support.Count] = row;
                support.Count += isVertex[row] ? 1 : 0;
            }
        }
    }
}
