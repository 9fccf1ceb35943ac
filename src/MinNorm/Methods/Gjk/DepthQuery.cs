using MinNorm.Methods.Epa;
using MinNorm.Shapes;

namespace MinNorm.Methods.Gjk;

/// <summary>The depth of two shapes whose simplex encloses the origin, with GJK's own support maps.</summary>
internal static class DepthQuery
{
    /// <summary>A longer search is left to the general solver, which can index the sets on the way.</summary>
    private const int MostCorners = 16 * DepthSearch.FirstCapacity;

    /// <summary>Returns false if the bounds do not close.</summary>
    [MethodImpl(NoInlining)]
    public static bool TryAnswer<TPosed, TMap>(
        ref GjkLoop gjk,
        in MinkowskiDifference<TPosed, TMap> shapes,
        ref Run run,
        Geometry geometry,
        ref Result result
    )
        where TPosed : struct, IFlag
        where TMap : struct, ISupportMap
    {
        Unsafe.SkipInit(out SurfaceStorage storage);
        DepthSearch search = new(storage.Aligned, 3, gjk.Reach, gjk.Scale, gjk.Unit);
        for (int lane = 0; lane < 4; lane++)
        {
            search.Surface.Corners[lane] = gjk.Simplex.Corner(lane);
            DropPadding(shapes, ref search.Surface.Corners[lane]);
        }

        Arena callers = run.Arena;
        run.Arena = callers.Share(0, 1);
        run.Passes = gjk.Passes;
        run.Iterations = gjk.Steps;
        Farthests<TPosed, TMap> difference = new(shapes);
        search.Expand(ref run, ref difference, double.PositiveInfinity, MostCorners);
        bool isClosed = DepthCertificate.TryPublishClosed(run.Options, search, 3, geometry, ref result);
        run.Arena.Release();
        run.Arena = callers;
        if (!isClosed)
        {
            return false;
        }

        shapes.P.Rename(result.SupportP);
        if (geometry == Geometry.TwoHulls)
        {
            shapes.Q.Rename(result.SupportQ);
        }

        VertexRows.Write(gjk.Simplex.Rows, ref result.Hint);
        run.Iterations += search.Steps;
        return true;
    }

    /// <summary>A scan's rows after the last repeat it.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void DropPadding<TPosed, TMap>(in MinkowskiDifference<TPosed, TMap> shapes, ref Corner corner)
        where TPosed : struct, IFlag
        where TMap : struct, ISupportMap
    {
        corner.RowP = Math.Min(corner.RowP, shapes.P.Count - 1);
        corner.RowQ = Math.Min(corner.RowQ, shapes.Q.Count - 1);
    }

    private readonly struct Farthests<TPosed, TMap>(MinkowskiDifference<TPosed, TMap> shapes) : IDifference
        where TPosed : struct, IFlag
        where TMap : struct, ISupportMap
    {
        [MethodImpl(AggressiveInlining)]
        public double Farthest(ref Run run, Vec3 direction, out Corner corner)
        {
            Vec3 against = direction * -1;
            Lane low = shapes.LowestOfP(new Vec3Lanes(against), out long rowP);
            Lane high = shapes.HighestOfQ(new Vec3Lanes(against), out long rowQ);
            Quad point = shapes.Between(shapes.P.Vertex(low, rowP), shapes.Q.Vertex(high, rowQ), out Quad pointP);
            corner.Point = Vec3.Of(point);
            corner.PointP = Vec3.Of(pointP);
            corner.RowP = rowP;
            corner.RowQ = rowQ;
            DropPadding(shapes, ref corner);
            return -shapes.Height(against.AsQuad(), low.ToScalar(), high.ToScalar(), out double blur) + blur;
        }
    }
}
