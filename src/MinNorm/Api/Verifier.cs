namespace MinNorm;

/// <summary>
/// Whether a claim stands, the bounds that its weights and direction prove, and the reason if it falls.
/// </summary>
/// <param name="IsValid">Every stated number is borne out.</param>
/// <param name="LowerBound">What the direction proves.</param>
/// <param name="UpperBound">What the weights prove.</param>
/// <param name="Reason">The first fault found; otherwise empty.</param>
public readonly record struct Verdict(bool IsValid, double LowerBound, double UpperBound, string Reason);

/// <summary>
/// Checks any claimed answer, with none of the solvers' arithmetic. The options give the tolerance and cutoff that it
/// was solved with.
/// </summary>
public static class Verifier
{
    /// <summary>Checks a minimum-norm point.</summary>
    public static Verdict VerifyPoint(Solution claim, PointSet points, SolverOptions? options = null) =>
        Verify(claim, points, default, sides: 1, options);

    /// <summary>Checks a closest pair.</summary>
    public static Verdict VerifyPair(Solution claim, PointSet p, PointSet q, SolverOptions? options = null) =>
        Verify(claim, p, q, sides: 2, options);

    /// <summary>
    /// Checks a polyhedron's point or Farkas vector. The verdict's upper bound prices the point's violations to first
    /// order.
    /// </summary>
    public static Verdict VerifyPolyhedron(Solution claim, ConstraintSet set, SolverOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(claim);
        using Invocation call = new(options);
        call.Begin(new Solution());
        return Conclude(call, call.Polyhedron(set, claim));
    }

    /// <summary>Checks a cast. The verdict's bounds are times.</summary>
    public static Verdict VerifyCast(
        Solution claim,
        PointSet p,
        PointSet q,
        ReadOnlySpan<double> motion,
        double maxTime = double.PositiveInfinity,
        SolverOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(claim);
        using Invocation call = new(options);
        call.Begin(new Solution());
        return Conclude(call, call.Cast(p, q, motion, maxTime, claim));
    }

    private static Verdict Verify(Solution claim, PointSet p, PointSet q, int sides, SolverOptions? options)
    {
        ArgumentNullException.ThrowIfNull(claim);
        using Invocation call = new(options);
        call.Begin(new Solution());
        return Conclude(call, call.Hulls(p, q, sides, claim));
    }

    private static Verdict Conclude(Invocation call, Status status)
    {
        call.ThrowIfFailed(status is < 0 and not Status.Refuted, status);
        return new Verdict(
            status >= 0,
            call.Result.LowerBound,
            call.Result.UpperBound,
            Invocation.Text(call.Result.Message)
        );
    }
}
