namespace MinNorm.Core;

/// <summary>Settings of one call. Zero is the default of every field.</summary>
internal unsafe struct Options
{
    /// <summary>The size of this struct as the caller compiled it. Fields beyond it take their defaults.</summary>
    public nuint Size;

    /// <summary>The algorithm.</summary>
    public Method Method;

    /// <summary>Threads to use, the calling one included; 0 means 1. The result does not depend on it.</summary>
    public int Threads;

    /// <summary>Stop once upper_bound - lower_bound is at most tol times scale. 0 solves to rounding.</summary>
    public double Tol;

    /// <summary>
    /// The work limit, in iterations at all depths. 0 means none for auto and a million for recursive.
    /// </summary>
    public long MaxIterations;

    /// <summary>With use_cutoff: stop once the bounds put the distance on one side of this length.</summary>
    public double Cutoff;

    /// <summary>Nonzero makes the cutoff count.</summary>
    public int UseCutoff;

    /// <summary>Recursive: calls at this depth solve their faces by factorisation. 0 means 64, also the most.</summary>
    public int MaxDepth;

    /// <summary>Recursive: Step 1 stops when x.x is at most alpha + delta1. A squared length.</summary>
    public double Delta1;

    /// <summary>Recursive: Step 3 stops when y.y is at most beta + delta2. A squared length.</summary>
    public double Delta2;

    /// <summary>
    /// An earlier result to start from, or NULL. It may be the one being written, or stale. Recursive starts at its
    /// weights.
    /// </summary>
    [ReadOnly]
    public Ptr<Result> WarmStart;

    /// <summary>The same for a batch, item by item.</summary>
    [ReadOnly]
    public Ptr<Batch> WarmBatch;

    /// <summary>Passed to the callbacks.</summary>
    public void* Context;

    /// <summary>
    /// Polled on the calling thread after every million or so multiplications; nonzero cancels. May be NULL.
    /// </summary>
    [Signature("void *context")]
    public delegate* unmanaged<void*, int> ShouldStop;

    /// <summary>Called after each iteration of the recursive method, and each call of an oracle; nonzero stops the solve. May be NULL.</summary>
    [Signature("void *context, const minnorm_iterate *iterate")]
    public delegate* unmanaged<void*, Iterate*, int> OnIteration;

    /// <summary>
    /// Gram: the most by which an entry may be off, over the two points' lengths, where that is more than its type's
    /// rounding.
    /// </summary>
    public double GramError;

    /// <summary>
    /// Oracle: asked once, at the end, for room for count packed vertices, in place of result.vertices. May be NULL.
    /// </summary>
    [Signature("void *context, int64_t count")]
    public delegate* unmanaged<void*, long, double*> VertexRoom;

    /// <summary>
    /// Nonzero: hulls that overlap get a negative distance, whose size is the shortest translation that parts them. It
    /// applies in up to three dimensions, and allows a negative cutoff.
    /// </summary>
    public int SignedDistance;

    /// <summary>Must be zero.</summary>
    public int Reserved;

    /// <summary>Polyhedron: the point to be nearest to, or NULL for the origin. Other problems refuse it.</summary>
    [ReadOnly]
    public Ptr<double> Target;

    /// <summary>
    /// Gram: nonzero vouches that the matrix is symmetric and positive semidefinite. It is then read once, and the rest
    /// of the work follows the support.
    /// </summary>
    public long TrustGram;

    public readonly bool IsWatched => OnIteration != null;

    public readonly bool OffersVertexRoom => VertexRoom != null;

    /// <summary>The default options, but for the choice of the method and that method's own settings.</summary>
    public readonly Options MethodAlone =>
        new()
        {
            Method = Method,
            MaxDepth = MaxDepth,
            Delta1 = Delta1,
            Delta2 = Delta2,
            OnIteration = OnIteration,
        };
}
