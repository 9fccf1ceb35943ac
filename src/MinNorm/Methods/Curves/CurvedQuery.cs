using MinNorm.Methods.Gjk;
using MinNorm.Shapes;

namespace MinNorm.Methods.Curves;

/// <summary>
/// The distance between two shapes of which one is curved. GJK gains only a digit in three or four steps on those, so
/// it pauses to let Newton's method finish.
/// </summary>
internal static class CurvedQuery
{
    /// <summary>GJK's steps before the first try of Newton's method; the same where there are no rows to choose from; and between tries.</summary>
    private const int FirstSteps = 4;
    private const int SmoothSteps = 2;
    private const int MoreSteps = 2;

    /// <summary>
    /// Steps after which Newton's method is tried on shapes that no direction has parted, as they may touch.
    /// </summary>
    private const int Undecided = 10;
    private const int MostNewtonSteps = 12;

    /// <summary>Fills the result, or falls back if the bounds do not close.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Outcome Answer<TP, TQ>(
        ref GjkLoop gjk,
        ref Tangency tangency,
        ref MinkowskiDifference<TP, TQ> shapes,
        ref Run run,
        ref Result result
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        ref readonly Options options = ref run.Options;
        long dimension = tangency.Dimension;
        Quad direction = default;
        bool isWarm =
            options.WarmStart.Exists
            && SeparatingAxis.IsIn(options.WarmStart[0].Hint)
            && SeparatingAxis.TryRead(options.WarmStart[0].Hint, dimension, out direction);
        direction = isWarm ? direction : shapes.Centre;
        if (
            options.UseCutoff != 0
            && SeparatingAxis.TryProve(gjk, ref shapes, direction, ref run, dimension, ref result)
        )
        {
            return Status.AboveCutoff;
        }

        // With a cutoff, GJK alone mostly settles it.
        bool isSmooth = shapes.P.Rows.Count <= 1 && shapes.Q.Rows.Count <= 1;
        bool triesNewton = isWarm && options.UseCutoff == 0;
        for (
            long most =
                options.UseCutoff != 0 ? Undecided
                : isSmooth ? SmoothSteps
                : FirstSteps;
            ;
            most += MoreSteps
        )
        {
            Outcome outcome = triesNewton
                ? Finish(gjk, ref tangency, ref shapes, direction, ref run, ref result)
                : Outcome.FallBack;
            if (!outcome.FallsBack || gjk.Steps == Math.Min(run.Limit, GjkLoop.MostSteps))
            {
                return outcome;
            }

            if (gjk.TryDescend(ref shapes, run, direction, Math.Min(most, GjkLoop.MostSteps)))
            {
                break;
            }

            direction = gjk.Direction;
            triesNewton =
                gjk.Steps >= Undecided
                || (isSmooth && gjk.Steps == SmoothSteps && options.SignedDistance == 0)
                || shapes.Height(direction, gjk.HeightP, gjk.HeightQ, out _) > 0;
        }

        bool wantsDepth =
            options.SignedDistance != 0 && options.UseCutoff == 0 && dimension == 3 && gjk.Simplex.Encloses;
        Outcome byDepth = wantsDepth
            ? CurvedDepth.FromSimplex(gjk, ref tangency, ref shapes, ref run, ref result)
            : Outcome.FallBack;
        Outcome byGjk = byDepth.FallsBack
            ? DistanceQuery.Conclude(ref gjk, ref shapes, ref run, dimension, ref result)
            : byDepth;
        return byGjk.FallsBack && !gjk.Simplex.Encloses
            ? Finish(gjk, ref tangency, ref shapes, gjk.Direction, ref run, ref result)
            : byGjk;
    }

    [MethodImpl(NoInlining)]
    private static Outcome Finish<TP, TQ>(
        in GjkLoop gjk,
        ref Tangency tangency,
        ref MinkowskiDifference<TP, TQ> shapes,
        Quad start,
        ref Run run,
        ref Result result
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        // A step leaves the points off by its square, and the bounds by the square of that.
        ref readonly Options options = ref run.Options;
        double closeness = double.MaxNative(
            tangency.IsRounded ? options.Tol / 64 : 2 * Math.Sqrt(options.Tol),
            Tangency.ToRounding
        );
        if (!tangency.TrySolve(ref shapes, start, gjk.Simplex.Rows, closeness, MostNewtonSteps))
        {
            return Outcome.FallBack;
        }

        TangencyCertificate certificate = new(tangency, gjk.Reach);
        Outcome outcome = certificate.TryBoundDistance(
            options,
            gjk.Reach,
            gjk.Scale,
            gjk.Unit,
            ref result,
            out bool touches
        );
        if (!outcome.FallsBack)
        {
            certificate.WriteVectors(tangency, shapes.P.Rows, shapes.Q.Rows, touches, gjk.Unit, ref result);
            run.Iterations = Math.Max(gjk.Steps, 0);
            run.Passes = gjk.Passes + tangency.Steps;
            run.Refinements = tangency.Steps;
        }

        return outcome;
    }
}
