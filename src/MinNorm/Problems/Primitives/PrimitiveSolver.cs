using MinNorm.Problems.Hulls;
using MinNorm.Shapes;

namespace MinNorm.Problems.Primitives;

/// <summary>The distance where either shape is a primitive, radii aside: picks the method, and runs it.</summary>
internal readonly struct PrimitiveSolver : IPairSolver
{
    /// <summary>Bytes of stack that let a pair in a few dimensions run without an allocation.</summary>
    private const int StackScratch = 8 << 10;

    /// <summary>Beside what a solve of two hulls takes.</summary>
    public static double Bytes(long count, long dimension, in Options options) =>
        (
            dimension <= 3
                ? CurvedSolver.Bytes(count, options)
                : OwnFrame.Bytes(dimension) + EllipsoidSearch.Bytes(dimension) + BodyPair.Bytes(1, dimension)
        )
        + BodyPair.Bytes(count, dimension)
        + BodyWolfe.Bytes(dimension)
        + HalfSpace.Bytes(dimension);

    /// <summary>
    /// The views have been checked. A signed solve that ends with a lower bound of zero still needs <see
    /// cref="CurvedSolver.Deepen"/>.
    /// </summary>
    [MethodImpl(NoInlining)]
    public static Status Solve(ref Run run, OneOrTwo<Points> sets, ref Result result)
    {
        bool isValid =
            Checks.MethodSuits(ref run, sets)
            && run.Require(
                sets.P.Outline != Outline.HalfSpace || !sets.HasQ || sets.Q.Outline != Outline.HalfSpace,
                Status.BadArgument,
                "q",
                "is a half-space, as p is; one of the two must be bounded"
            );
        Outcome outcome =
            !isValid ? run.Stop
            : sets.P.Dimension <= 3 && !sets.Has(Outline.HalfSpace) ? CurvedSolver.Solve(ref run, sets, ref result)
            : Outcome.FallBack;
        return outcome.FallsBack ? SolveBodies(ref run, sets, ref result) : outcome.Status;
    }

    [MethodImpl(NoInlining)]
    private static Status SolveBodies(ref Run run, OneOrTwo<Points> sets, ref Result result)
    {
        Span<byte> stack = stackalloc byte[StackScratch];
        Arena callers = run.BorrowScratch(stack);
        BodyPair pair = new(ref run, sets, Thresholds.UnitFor(Survey.PosedMagnitude(ref run, sets)));

        // The origin's support goes nowhere.
        Support unused = result.SupportQ;
        result.SupportQ = sets.HasQ ? unused : default;
        result.ClaimNothing();
        Status status =
            run.Stopped ? run.Stop
            : sets.Has(Outline.HalfSpace) ? HalfSpace.Solve(ref run, sets, ref pair, ref result)
            : Search(ref run, ref pair, ref result);
        result.SupportQ = unused with { Count = result.SupportQ.Count };
        run.ReturnScratch(callers);
        return status;
    }

    /// <summary>Each method that suits runs until one closes the bounds.</summary>
    private static Status Search(ref Run run, ref BodyPair pair, ref Result result)
    {
        int side = pair.Bodies[1].Outline == Outline.Curved || pair.Bodies[0].Outline == Outline.Hull ? 1 : 0;
        bool isHigh = pair.Dimension > 3;
        if (isHigh && OwnFrame.Suits(pair.Bodies[side], pair.Bodies[1 - side]))
        {
            OwnFrame.Solve(ref run, ref pair, side, ref result);
        }

        if (isHigh && pair.Bodies[side].Outline == Outline.Curved && NeedsMore(run, pair, result))
        {
            EllipsoidSearch.Solve(ref run, ref pair, side, ref result);
        }

        if (NeedsMore(run, pair, result))
        {
            BodyWolfe.Solve(ref run, ref pair, ref result);
        }

        return run.Failed ? run.Stop : pair.Publish(run.Options, run.Shortfall, ref result);
    }

    private static bool NeedsMore(in Run run, in BodyPair pair, in Result result) =>
        !run.Failed
        && (result.SupportP.Count == 0 || result.SupportQ.Count == 0 || !(run.Stopped || pair.IsSettled(run.Options)));
}
