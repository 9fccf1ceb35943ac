namespace MinNorm;

/// <summary>Settings of one call. Zero or null is the default of every one.</summary>
public sealed class SolverOptions
{
    internal static readonly SolverOptions Defaults = new();

    /// <summary>The algorithm.</summary>
    public Method Method { get; init; }

    /// <summary>Stop once the bounds are within this times the scale. 0 solves to rounding.</summary>
    public double Tolerance { get; init; }

    /// <summary>The work limit. 0 means none for auto and a million for recursive.</summary>
    public long MaxIterations { get; init; }

    /// <summary>Stop once the bounds put the distance on one side of this length.</summary>
    public double? Cutoff { get; init; }

    /// <summary>
    /// In up to three dimensions: hulls that overlap get minus their penetration depth as the distance.
    /// </summary>
    public bool SignedDistance { get; init; }

    /// <summary>Threads to use; 0 means 1. The result does not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>Recursive: calls at this depth solve their faces by factorisation. 0 means 64, also the most.</summary>
    public int MaxDepth { get; init; }

    /// <summary>Recursive: Step 1 stops when x · x is at most α + δ₁.</summary>
    public double Delta1 { get; init; }

    /// <summary>Recursive: Step 3 stops when y · y is at most β + δ₂.</summary>
    public double Delta2 { get; init; }

    /// <summary>
    /// Gram: the most by which an entry may be off, over the two points' lengths, where that is more than its type's
    /// rounding.
    /// </summary>
    public double GramError { get; init; }

    /// <summary>
    /// Gram: vouches that the matrix is symmetric and positive semidefinite, which saves factorising it.
    /// </summary>
    public bool TrustGram { get; init; }

    /// <summary>An earlier solution to start from; it may be stale. Recursive starts at its weights.</summary>
    public Solution? WarmStart { get; init; }

    /// <summary>The same for a batch, item by item.</summary>
    public BatchSolution? WarmBatch { get; init; }

    /// <summary>Called after each iteration of the recursive method, and each call of an oracle; true stops the solve.</summary>
    public Func<Iteration, bool>? OnIteration { get; init; }

    /// <summary>Ends the solve with <see cref="Status.Cancelled"/> and the bounds found so far.</summary>
    public CancellationToken Cancellation { get; init; }
}
