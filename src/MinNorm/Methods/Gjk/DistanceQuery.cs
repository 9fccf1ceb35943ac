using System.Runtime.Intrinsics;
using MinNorm.Shapes;

namespace MinNorm.Methods.Gjk;

/// <summary>The distance between two shapes, by GJK.</summary>
internal static class DistanceQuery
{
    /// <summary>Fills the result, or falls back if the bounds do not close.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Outcome Answer<TP, TQ>(
        ref GjkLoop gjk,
        ref MinkowskiDifference<TP, TQ> shapes,
        ref Run run,
        long dimension,
        ref Result result
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        Ptr<Result> warm = run.Options.WarmStart;
        bool hasSimplex = warm.Exists && !SeparatingAxis.IsIn(warm[0].Hint);
        Quad first = default;
        if (!warm.Exists || hasSimplex || !SeparatingAxis.TryRead(warm[0].Hint, dimension, out first))
        {
            // The line between the centres is a good first direction, and saves a step on average.
            first = shapes.Centre;
        }

        if (hasSimplex && gjk.TryRestore(ref shapes, warm[0].Hint))
        {
            first = gjk.Direction;
        }
        else if (
            run.Options.UseCutoff != 0
            && SeparatingAxis.TryProve(gjk, ref shapes, first, ref run, dimension, ref result)
        )
        {
            return Status.AboveCutoff;
        }

        if (!gjk.TryDescend(ref shapes, run, first))
        {
            return Outcome.FallBack;
        }

        bool wantsDepth =
            run.Options.SignedDistance != 0 && run.Options.UseCutoff == 0 && dimension == 3 && gjk.Simplex.Encloses;
        return wantsDepth && DepthQuery.TryAnswer(ref gjk, ref shapes, ref run, ref result)
            ? Status.Optimal
            : Conclude(ref gjk, ref shapes, ref run, dimension, ref result);
    }

    [MethodImpl(NoInlining)]
    public static Outcome Conclude<TP, TQ>(
        ref GjkLoop gjk,
        ref MinkowskiDifference<TP, TQ> shapes,
        ref Run run,
        long dimension,
        ref Result result
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        Quad along = gjk.Direction;
        double square = Quads.Dot(along, along);
        double inverseLength = square > 0 ? 1 / Math.Sqrt(square) : 0;
        SimplexCertificate certificate;
        certificate.Weights = Vector256.MaxNative(gjk.Simplex.Weights(), default);
        gjk.Simplex.Combine(certificate.Weights, out Quad point, out Quad pointP);

        // Four sums across lanes cost as much as one. The spare lane of the point holds the size of its terms,
        // and that of P's point the sum of the weights.
        Quad coordinates = Quads.Mask(0b111);
        Quad squares = (point * point) & coordinates;
        Quad sizes = Vector256.ConditionalSelect(coordinates, Vector256.Abs(pointP), point);
        Quad midpoint = Vector256.MultiplyAddEstimate(point, Vector256.Create(-0.5), pointP);
        Quad sums = Quads.Sums(squares, sizes, along * midpoint, Vector256.AndNot(pointP, coordinates));
        certificate.Point = point;
        certificate.PointP = pointP;
        certificate.Norm = Math.Sqrt(sums[0]);
        certificate.Mass = sums[1];
        certificate.Middle = sums[2] * inverseLength;
        certificate.Total = sums[3];
        certificate.Height = shapes.Height(along, gjk.HeightP, gjk.HeightQ, out double blur) * inverseLength;
        certificate.Direction = along * inverseLength;
        certificate.Blur = blur * inverseLength;
        certificate.Rows = gjk.Simplex.Rows;
        certificate.Reach = gjk.Reach;
        certificate.Scale = gjk.Scale;
        certificate.HasStoppedEarly = gjk.HasStoppedEarly;

        Outcome outcome = certificate.Publish(
            run.Options,
            gjk.Unit,
            shapes.P.Rows.Count,
            shapes.Q.Rows.Count,
            dimension,
            ref result
        );
        if (!outcome.FallsBack)
        {
            shapes.Rename(result);
            run.Iterations = gjk.Steps;
            run.Passes = gjk.Passes;
        }

        return outcome;
    }
}
