namespace MinNorm;

/// <summary>An answer and its certificate. Arrays that a problem does not have are empty.</summary>
public sealed record Solution
{
    /// <summary>How the solve ended. The bounds hold whatever it is.</summary>
    public Status Status { get; init; }

    /// <inheritdoc cref="Result.Distance"/>
    public double Distance { get; init; }

    /// <inheritdoc cref="Result.LowerBound"/>
    public double LowerBound { get; init; }

    /// <inheritdoc cref="Result.UpperBound"/>
    public double UpperBound { get; init; }

    /// <inheritdoc cref="Result.PointError"/>
    public double PointError { get; init; } = double.PositiveInfinity;

    /// <inheritdoc cref="Result.Scale"/>
    public double Scale { get; init; }

    /// <inheritdoc cref="Result.Offset"/>
    public double Offset { get; init; }

    /// <inheritdoc cref="Result.Violation"/>
    public double Violation { get; init; }

    /// <inheritdoc cref="Result.Iterations"/>
    public long Iterations { get; init; }

    /// <inheritdoc cref="Result.Passes"/>
    public long Passes { get; init; }

    /// <inheritdoc cref="Result.Refinements"/>
    public long Refinements { get; init; }

    /// <inheritdoc cref="Result.Point"/>
    public double[] Point { get; init; } = [];

    /// <inheritdoc cref="Result.Direction"/>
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

    /// <inheritdoc cref="Result.Multipliers"/>
    public double[] Multipliers { get; init; } = [];

    internal Hint Hint { get; init; }

    /// <summary>Whether both are the same object; the arrays make a comparison by value meaningless.</summary>
    public bool Equals(Solution? other) => ReferenceEquals(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => RuntimeHelpers.GetHashCode(this);

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{Status}: {Distance} in [{LowerBound}, {UpperBound}]");
}

/// <summary>The answers of many problems: one entry, or one packed row, per item. A failed item's numbers are NaN.</summary>
public sealed class BatchSolution
{
    internal BatchSolution(int count, int dimension, int supportLength)
    {
        int vectors = checked(count * dimension), supports = checked(count * supportLength);
        (Dimension, SupportLength, Statuses, Hints) = (dimension, supportLength, new Status[count], new ushort[checked(count * Hint.Length)]);
        (Distances, LowerBounds, UpperBounds, PointErrors) = (new double[count], new double[count], new double[count], new double[count]);
        (PointsP, PointsQ, Directions) = (new double[vectors], new double[vectors], new double[vectors]);
        (SupportsP, WeightsP, SupportsQ, WeightsQ) = (new long[supports], new double[supports], new long[supports], new double[supports]);
    }

    /// <summary>The length of a row of the points and directions.</summary>
    public int Dimension { get; }

    /// <summary>The length of a row of the supports and weights; 0 if they were not asked for.</summary>
    public int SupportLength { get; }

    /// <summary>The cause of the first failed item's error; otherwise empty.</summary>
    public string Message { get; internal set; } = "";

    /// <inheritdoc cref="Batch.Statuses"/>
    public Status[] Statuses { get; }

    /// <inheritdoc cref="Batch.Distances"/>
    public double[] Distances { get; }

    /// <inheritdoc cref="Batch.LowerBounds"/>
    public double[] LowerBounds { get; }

    /// <inheritdoc cref="Batch.UpperBounds"/>
    public double[] UpperBounds { get; }

    /// <inheritdoc cref="Batch.PointErrors"/>
    public double[] PointErrors { get; }

    /// <inheritdoc cref="Batch.PointsP"/>
    public double[] PointsP { get; }

    /// <inheritdoc cref="Batch.PointsQ"/>
    public double[] PointsQ { get; }

    /// <inheritdoc cref="Batch.Directions"/>
    public double[] Directions { get; }

    /// <inheritdoc cref="Batch.SupportsP"/>
    public long[] SupportsP { get; }

    /// <inheritdoc cref="Batch.WeightsP"/>
    public double[] WeightsP { get; }

    /// <inheritdoc cref="Batch.SupportsQ"/>
    public long[] SupportsQ { get; }

    /// <inheritdoc cref="Batch.WeightsQ"/>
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
