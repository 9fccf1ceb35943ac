namespace MinNorm;

/// <summary>
/// How a call ended. From zero up the result is filled and its bounds hold; below zero is an error. The numbers never
/// change.
/// </summary>
public enum Status
{
    /// <summary>The bounds are closed to the tolerance.</summary>
    Optimal = 0,

    /// <summary>The lower bound is above the cutoff.</summary>
    AboveCutoff = 1,

    /// <summary>The upper bound is at or below the cutoff.</summary>
    BelowCutoff = 2,

    /// <summary>The iteration limit came first.</summary>
    IterationLimit = 3,

    /// <summary>A callback stopped the solve.</summary>
    Cancelled = 4,

    /// <summary>Double precision cannot close the bounds to the tolerance.</summary>
    PrecisionLimit = 5,

    /// <summary>The polyhedron is empty, and the multipliers are a Farkas vector.</summary>
    Infeasible = 6,

    /// <summary>A relaxed stopping test of the recursive method was met.</summary>
    Relaxed = 7,

    /// <summary>The search for a depth ran out of room.</summary>
    MemoryLimit = 8,

    /// <summary>A cast's shapes do not touch within its time, and the direction proves it.</summary>
    Miss = 9,

    /// <summary>A required pointer is null.</summary>
    NullPointer = -1,

    /// <summary>A set has no points or no coordinates.</summary>
    EmptySet = -2,

    /// <summary>Two inputs differ in dimension.</summary>
    DimensionMismatch = -3,

    /// <summary>An input holds a NaN.</summary>
    NotANumber = -4,

    /// <summary>An input holds an infinity.</summary>
    Infinity = -5,

    /// <summary>An output buffer is too short.</summary>
    ShortBuffer = -6,

    /// <summary>An option is out of range or does not apply.</summary>
    BadOption = -7,

    /// <summary>An element type, index, pose or struct size is not valid.</summary>
    BadArgument = -8,

    /// <summary>A size or a value is beyond a stated limit.</summary>
    TooLarge = -9,

    /// <summary>The system refused memory.</summary>
    OutOfMemory = -10,

    /// <summary>The caller's workspace ran out.</summary>
    ShortWorkspace = -11,

    /// <summary>The Gram matrix is clearly asymmetric.</summary>
    Asymmetric = -12,

    /// <summary>The Gram matrix is clearly indefinite.</summary>
    Indefinite = -13,

    /// <summary>The oracle reported a failure.</summary>
    OracleFailed = -14,

    /// <summary>The verifier refutes the claim.</summary>
    Refuted = -15,
}
