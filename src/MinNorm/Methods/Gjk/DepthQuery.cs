using MinNorm.Methods.Epa;
using MinNorm.Shapes;

namespace MinNorm.Methods.Gjk;

/// <summary>The depth of two shapes whose simplex encloses the origin.</summary>
internal static class DepthQuery
{
    /// <summary>A longer search is left to the general solver, which can index the sets on the way.</summary>
    private const int MostCorners = 16 * DepthSearch.FirstCapacity;

    /// <summary>Returns false if the bounds do not close.</summary>
    [MethodImpl(NoInlining)]
    public static bool TryAnswer<TP, TQ>(
        ref GjkLoop gjk,
        ref MinkowskiDifference<TP, TQ> shapes,
        ref Run run,
        ref Result result
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        Unsafe.SkipInit(out SurfaceStorage storage);
        DepthSearch search = new(storage.Aligned, 3, gjk.Reach, gjk.Scale, gjk.Unit);
        for (int lane = 0; lane < 4; lane++)
        {
            search.Surface.Corners[lane] = gjk.Simplex.Corner(lane);
        }

        Arena callers = run.Arena;
        run.Arena = callers.Share(0, 1);
        run.Passes = gjk.Passes;
        run.Iterations = gjk.Steps;
        search.Expand(ref run, run.Options, ref shapes, double.PositiveInfinity, MostCorners);
        bool isClosed = DepthCertificate.TryPublishClosed(
            run.Options,
            search,
            shapes.P.Rows,
            shapes.Q.Rows,
            ref result
        );
        run.ReturnScratch(callers);
        if (!isClosed)
        {
            return false;
        }

        VertexRows.Write(gjk.Simplex.Rows, ref result.Hint);
        run.Iterations += search.Steps;
        return true;
    }
}
