namespace MinNorm;

/// <summary>An answer and its certificate. Arrays that a problem does not have are empty.</summary>
public sealed record Solution
{
    /// <summary>How the solve ended. The bounds hold whatever it is.</summary>
    public Status Status { get; init; }

    /// <summary>The norm of the point; exactly 0 when the sets touch to rounding. Signed: negative if they overlap. Cast: the time, as are the bounds.</summary>
    public double Distance { get; init; }

    /// <summary>
    /// Cast or sweep: the time of first contact, which is the Distance by its own name. It is infinite for a miss.
    /// </summary>
    public double Time => Distance;

    /// <summary>Sweep: the numbers of the two shapes that meet, if any do.</summary>
    public (int First, int Second)? Pair { get; init; }

    /// <summary>
    /// Signed cast or sweep: how far shapes that start in contact overlap, and else 0. Moving P that far along the
    /// Direction parts them.
    /// </summary>
    public double Depth => DepthOf(Violation, Point, Direction);

    /// <summary>At most the true distance, rounding included.</summary>
    public double LowerBound { get; init; }

    /// <summary>
    /// At least the true distance, rounding included. Polyhedron: proved with each constraint moved out by Violation,
    /// and else to first order.
    /// </summary>
    public double UpperBound { get; init; }

    /// <summary>At least the distance from the point to the true one. Polyhedron: it rests on UpperBound.</summary>
    public double PointError { get; init; } = double.PositiveInfinity;

    /// <summary>The largest point norm. Polyhedron: the sum of each multiplier's size times its row's length.</summary>
    public double Scale { get; init; }

    /// <summary>The plane direction · x = offset lies midway between the two closest points.</summary>
    public double Offset { get; init; }

    /// <summary>Polyhedron: at least the greatest distance from the point to a constraint that it breaks.</summary>
    public double Violation { get; init; }

    /// <summary>Iterations at all depths.</summary>
    public long Iterations { get; init; }

    /// <summary>Passes over the input, some of which may skip rows; for an oracle, its calls.</summary>
    public long Passes { get; init; }

    /// <summary>Recursive: factorised steps that were needed afterwards to close the bounds.</summary>
    public long Refinements { get; init; }

    /// <summary>The minimum-norm point; for two hulls, PointP - PointQ.</summary>
    public double[] Point { get; init; } = [];

    /// <summary>The unit vector that proves the lower bound, from Q towards P; zero if the sets touch.</summary>
    public double[] Direction { get; init; } = [];

    /// <summary>For two hulls, the closest point of P.</summary>
    public double[] PointP { get; init; } = [];

    /// <summary>For two hulls, the closest point of Q.</summary>
    public double[] PointQ { get; init; } = [];

    /// <summary>The rows of the first or only set that make up its point.</summary>
    public long[] SupportP { get; init; } = [];

    /// <summary>Their weights.</summary>
    public double[] WeightsP { get; init; } = [];

    /// <summary>The rows of the second set that make up its point.</summary>
    public long[] SupportQ { get; init; } = [];

    /// <summary>Their weights.</summary>
    public double[] WeightsQ { get; init; } = [];

    /// <summary>Oracle: the vertices that the weights belong to, packed by rows.</summary>
    public double[] Vertices { get; init; } = [];

    /// <summary>
    /// Polyhedron: one per inequality, equality and coordinate; the last are positive at a lower bound, negative at an
    /// upper.
    /// </summary>
    public double[] Multipliers { get; init; } = [];

    /// <summary>
    /// Polyhedron: what rounding took from each multiplier. A very thin wedge's proof needs these digits.
    /// </summary>
    public double[] MultiplierRemainders { get; init; } = [];

    internal Hint Hint { get; init; }

    /// <summary>The numbers of a result, without its arrays.</summary>
    internal static Solution Of(in Result result) =>
        new()
        {
            Status = result.Status,
            Distance = result.Distance,
            LowerBound = result.LowerBound,
            UpperBound = result.UpperBound,
            PointError = result.PointError,
            Scale = result.Scale,
            Offset = result.Offset,
            Violation = result.Violation,
            Iterations = result.Iterations,
            Passes = result.Passes,
            Refinements = result.Refinements,
            Hint = result.Hint,
        };

    internal static double DepthOf(double violation, ReadOnlySpan<double> point, ReadOnlySpan<double> direction)
    {
        double depth = 0;
        for (int j = 0; violation < 0 && j < Math.Min(point.Length, direction.Length); j++)
        {
            depth -= point[j] * direction[j];
        }

        return depth;
    }

    /// <summary>Whether both are the same object; the arrays make a comparison by value meaningless.</summary>
    public bool Equals(Solution? other) => ReferenceEquals(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => RuntimeHelpers.GetHashCode(this);

    /// <inheritdoc/>
    public override string ToString() =>
        FormattableString.Invariant($"{Status}: {Distance} in [{LowerBound}, {UpperBound}]");
}
