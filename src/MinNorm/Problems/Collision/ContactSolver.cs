using MinNorm.Problems.Hulls;
using MinNorm.Problems.Primitives;

namespace MinNorm.Problems.Collision;

/// <summary>
/// Two shapes or one, with the signed distance, radii or primitives: the plain solve, and what follows it.
/// </summary>
internal static class ContactSolver
{
    public static double Bytes(long count, long dimension, in Options options) =>
        (2 * ((8.0 * dimension) + Arena.Alignment)) + (options.SignedDistance != 0 ? DepthSolver.Bytes(count) : 0);

    /// <summary>The arguments have been checked.</summary>
    [MethodImpl(NoInlining)]
    public static Status Solve(ref Run run, OneOrTwo<Points> sets, ref Result result)
    {
        if (!Checks.Signed(ref run, sets.P.Dimension))
        {
            return run.Stop;
        }

        if (Radii.Of(sets).Sum > 0 || (run.Options.UseCutoff != 0 && run.Options.SignedDistance != 0))
        {
            return SolveRounded(ref run, sets, ref result);
        }

        Status plain = sets.HasPrimitive()
            ? PrimitiveSolver.Solve(ref run, sets, ref result)
            : HullSolver.Solve(ref run, sets, ref result);
        return Deepen(ref run, run.Options, sets, plain, ref result);
    }

    /// <summary><see cref="HullSolver.SolveInner"/> for any shapes, less their radii.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Status SolveCores(ref Run run, OneOrTwo<Points> sets, in Options options, ref Result result) =>
        sets.HasPrimitive()
            ? HullSolver.SolveInner<PrimitiveSolver>(ref run, sets, options, ref result)
            : HullSolver.SolveInner(ref run, sets, options, ref result);

    /// <summary>
    /// A lower bound of zero means that neither a direction nor GJK's own search for a depth has settled it.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static Status Deepen(
        ref Run run,
        in Options options,
        OneOrTwo<Points> sets,
        Status plain,
        ref Result result
    ) =>
        result.LowerBound != 0
        || options.SignedDistance == 0
        || run.Failed
        || double.IsNaN(result.Distance)
        || sets.Has(Outline.HalfSpace)
            ? plain
        : sets.HasPrimitive() ? CurvedSolver.Deepen(ref run, options, sets, plain, ref result)
        : DepthSolver.Solve(ref run, options, sets, plain, ref result);

    [MethodImpl(NoInlining)]
    private static Status SolveRounded(ref Run run, OneOrTwo<Points> sets, ref Result result)
    {
        Span<byte> stack = stackalloc byte[Arena.SmallStack];
        Arena callers = run.BorrowScratch(stack);
        BorrowedVectors vectors = new(ref run, sets.P.Dimension, ref result);

        // Rounding can lose a cutoff that the hulls' own bounds had just met; then they are solved without it.
        Outcome outcome = run.Failed ? run.Stop : SolveAndRound(ref run, sets, run.Options.UseCutoff, ref result);
        outcome = outcome.FallsBack ? SolveAndRound(ref run, sets, useCutoff: 0, ref result) : outcome;
        vectors.TakeBack(ref result);
        run.ReturnScratch(callers);
        return outcome.Status;
    }

    private static Outcome SolveAndRound(ref Run run, OneOrTwo<Points> sets, int useCutoff, ref Result result)
    {
        ref readonly Options asked = ref run.Options;
        Radii radii = Radii.Of(sets);
        Options options = asked.MethodAlone with
        {
            Threads = asked.Threads,
            Tol = asked.Tol,
            MaxIterations = asked.MaxIterations,
            WarmStart = asked.WarmStart,
            SignedDistance = asked.SignedDistance,
            Cutoff = asked.Cutoff + radii.P + radii.Q,
        };

        // The plain solve's bounds end at zero, so it cannot judge a cutoff below that.
        options.UseCutoff = options.Cutoff >= 0 ? useCutoff : 0;
        Status status = SolveCores(ref run, sets, options, ref result);
        run.Adopt(result);
        options.UseCutoff = useCutoff;
        status = Deepen(ref run, options, sets, status, ref result);
        radii.Apply(asked.SignedDistance != 0, sets.P.Dimension, ref result);
        if (radii.Sum == 0 || status is not (Status.AboveCutoff or Status.BelowCutoff))
        {
            return status;
        }

        return Outcome.IfProved(Bounds.Of(result).Judge(asked, 1, areClosed: false, Status.PrecisionLimit));
    }
}
