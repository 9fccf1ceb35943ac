using MinNorm.Records;

namespace MinNorm;

/// <summary>An answer and its certificate. Arrays that a problem does not have are empty.</summary>
public sealed record Solution
{
    /// <summary>How the solve ended. The bounds hold whatever it is.</summary>
    public Status Status { get; init; }

    /// <summary>The norm of the point; exactly 0 when the sets touch to rounding.</summary>
    public double Distance { get; init; }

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

    /// <summary>Whether both are the same object; the arrays make a comparison by value meaningless.</summary>
    public bool Equals(Solution? other) => ReferenceEquals(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => RuntimeHelpers.GetHashCode(this);

    /// <inheritdoc/>
    public override string ToString() =>
        FormattableString.Invariant($"{Status}: {Distance} in [{LowerBound}, {UpperBound}]");
}

/// <summary>
/// The answers of many problems: one entry, or one packed row, per item. A failed item's numbers are NaN.
/// </summary>
public sealed class BatchSolution
{
    internal BatchSolution(int count, int dimension, int supportLength)
    {
        int vectors = checked(count * dimension);
        int supports = checked(count * supportLength);
        Dimension = dimension;
        SupportLength = supportLength;
        Statuses = new Status[count];
        Hints = new ushort[checked(count * Hint.Length)];
        Distances = new double[count];
        LowerBounds = new double[count];
        UpperBounds = new double[count];
        PointErrors = new double[count];
        PointsP = new double[vectors];
        PointsQ = new double[vectors];
        Directions = new double[vectors];
        SupportsP = new long[supports];
        WeightsP = new double[supports];
        SupportsQ = new long[supports];
        WeightsQ = new double[supports];
    }

    /// <summary>The length of a row of the points and directions.</summary>
    public int Dimension { get; }

    /// <summary>The length of a row of the supports and weights; 0 if they were not asked for.</summary>
    public int SupportLength { get; }

    /// <summary>The cause of the first failed item's error; otherwise empty.</summary>
    public string Message { get; internal set; } = "";

    /// <summary>Each item's status.</summary>
    public Status[] Statuses { get; }

    /// <summary>Each item's distance.</summary>
    public double[] Distances { get; }

    /// <summary>Each item's lower bound.</summary>
    public double[] LowerBounds { get; }

    /// <summary>Each item's upper bound.</summary>
    public double[] UpperBounds { get; }

    /// <summary>Each item's point error.</summary>
    public double[] PointErrors { get; }

    /// <summary>The closest points of the first shapes, or the projections.</summary>
    public double[] PointsP { get; }

    /// <summary>The closest points of the second shapes, or the queries.</summary>
    public double[] PointsQ { get; }

    /// <summary>Unit vectors from PointsQ towards PointsP; zero where they touch.</summary>
    public double[] Directions { get; }

    /// <summary>Row numbers in the first shape or the hull, padded with -1.</summary>
    public long[] SupportsP { get; }

    /// <summary>Their weights, padded with 0.</summary>
    public double[] WeightsP { get; }

    /// <summary>Row numbers in the second shape, padded with -1.</summary>
    public long[] SupportsQ { get; }

    /// <summary>Their weights, padded with 0.</summary>
    public double[] WeightsQ { get; }

    internal ushort[] Hints { get; }
}

/// <summary>Bad input, or memory that cannot be had. The message names the cause and the place.</summary>
/// <param name="status">The error.</param>
/// <param name="message">Its cause and place.</param>
public sealed class SolverException(Status status, string message) : Exception(message)
{
    /// <summary>The error, with the same number as in the C API.</summary>
    public Status Status { get; } = status;
}
