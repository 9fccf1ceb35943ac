namespace MinNorm.Core;

/// <summary>The set of x with a x >= b, a_eq x = b_eq and x between lower and upper.</summary>
internal struct Polyhedron
{
    /// <summary>The size of this struct as the caller compiled it.</summary>
    public nuint Size;

    /// <summary>
    /// One inequality per row. Its count may be 0. Its dimension is the problem's, and may be 0 too if a_eq gives it.
    /// </summary>
    public Points A;

    /// <summary>One number per row of a, minus infinity for none.</summary>
    [ReadOnly]
    public Ptr<double> B;

    /// <summary>One equality per row. Its count may be 0.</summary>
    public Points AEq;

    /// <summary>One number per row of a_eq.</summary>
    [ReadOnly]
    public Ptr<double> BEq;

    /// <summary>A bound per coordinate, minus infinity for none; or NULL.</summary>
    [ReadOnly]
    public Ptr<double> Lower;

    /// <summary>A bound per coordinate, infinity for none; or NULL.</summary>
    [ReadOnly]
    public Ptr<double> Upper;

    public readonly long Dimension => A.Count == 0 && A.Dimension == 0 ? AEq.Dimension : A.Dimension;

    public readonly double LowerAt(long j) => Lower.Exists ? Lower[j] : double.NegativeInfinity;

    public readonly double UpperAt(long j) => Upper.Exists ? Upper[j] : double.PositiveInfinity;
}

/// <summary>A polytope known only by its lowest vertex along any direction.</summary>
internal unsafe struct Oracle
{
    /// <summary>The size of this struct as the caller compiled it.</summary>
    public nuint Size;

    /// <summary>The number of coordinates.</summary>
    public long Dimension;

    /// <summary>Passed to lowest_vertex.</summary>
    public void* Context;

    /// <summary>
    /// Writes a vertex that minimises direction . vertex and returns 0; anything else ends the solve.
    /// </summary>
    [Signature("void *context, const double *direction, double *vertex")]
    public delegate* unmanaged<void*, double*, double*, int> LowestVertex;

    public readonly bool Exists => LowestVertex != null;
}
