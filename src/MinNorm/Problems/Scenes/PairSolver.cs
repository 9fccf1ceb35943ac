using MinNorm.Methods.Gjk;
using MinNorm.Problems.Collision;
using MinNorm.Problems.Hulls;

namespace MinNorm.Problems.Scenes;

/// <summary>
/// Solves the pairs of a scene that no cheap bound has settled. It points into itself, so it must not be copied.
/// </summary>
internal unsafe struct PairSolver
{
    /// <summary>Multiplications that a solve counts as, towards the next poll.</summary>
    private const long SolveCharge = 4096;

    /// <summary>The last answer.</summary>
    public Result Result;

    private fixed double _numbers[20];
    private fixed long _rows[8];

    /// <summary>The solver must be zero before.</summary>
    public void Begin()
    {
        Ptr<double> numbers = Ptr<double>.At(_numbers[0]);
        Ptr<long> rows = Ptr<long>.At(_rows[0]);
        Result.VectorCapacity = 3;
        (Result.Point, Result.Direction, Result.PointP, Result.PointQ) = (
            numbers,
            numbers.From(3),
            numbers.From(6),
            numbers.From(9)
        );
        Result.SupportP = new Support
        {
            Capacity = 4,
            Indices = rows,
            Weights = numbers.From(12),
        };
        Result.SupportQ = new Support
        {
            Capacity = 4,
            Indices = rows.From(4),
            Weights = numbers.From(16),
        };
    }

    /// <summary>Whether the signed distance of a pair is proved to be beyond a length.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool IsBeyond(
        ref Run run,
        in Configuration configuration,
        long first,
        long second,
        Quad direction,
        double length
    )
    {
        Aim(direction);
        Solve(
            ref run,
            configuration.ViewOf(first),
            configuration.ViewOf(second),
            new Options
            {
                UseCutoff = 1,
                Cutoff = length,
                SignedDistance = length < 0 ? 1 : 0,
            }
        );
        return Result.LowerBound > length;
    }

    /// <summary>Has the next solve start along a unit vector. Otherwise it starts where the last one ended.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Aim(Quad direction) => SeparatingAxis.Write(direction, ref Result.Hint);

    [MethodImpl(AggressiveInlining)]
    public Status SolveSigned(ref Run run, in Points p, in Points q, double tol, long mostIterations) =>
        Solve(
            ref run,
            p,
            q,
            new Options
            {
                SignedDistance = 1,
                Tol = tol,
                MaxIterations = mostIterations,
            }
        );

    /// <summary>Gives the last answer's vectors and supports to a result of the caller's.</summary>
    public readonly void CopyVectors(long dimension, ref Result target)
    {
        Vec3.Read(Result.Point, dimension).Write(target.Point, dimension);
        Vec3.Read(Result.Direction, dimension).Write(target.Direction, dimension);
        Vec3.Read(Result.PointP, dimension).Write(target.PointP, dimension);
        Vec3.Read(Result.PointQ, dimension).Write(target.PointQ, dimension);
        (target.Scale, target.Offset) = (Result.Scale, Result.Offset);
        Copy(Result.SupportP, ref target.SupportP);
        Copy(Result.SupportQ, ref target.SupportQ);
    }

    private static void Copy(in Support source, ref Support target)
    {
        target.Count = 0;
        for (long k = 0; k < source.Count; k++)
        {
            target.Add(source.Indices[k], source.Weights[k]);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private Status Solve(ref Run run, in Points p, in Points q, Options options)
    {
        (Result.SupportP.Count, Result.SupportQ.Count) = (0, 0);
        options.WarmStart = Ptr<Result>.At(Result);
        Status status = HullSolver.SolveInner<DistanceSolver>(ref run, new(in p, in q), options, ref Result);
        run.Passes += Result.Passes;
        run.Charge(SolveCharge);
        return status;
    }
}
