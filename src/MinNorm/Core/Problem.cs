namespace MinNorm.Core;

/// <summary>The kinds of call that a workspace is sized for.</summary>
internal enum Problem
{
    /// <summary>One hull or two, or a cast. The count is that of the larger set.</summary>
    Hulls = 0,

    /// <summary>A projection or a batch of pairs. The count is that of the largest shape.</summary>
    Batch = 1,

    /// <summary>A Gram matrix. The count is its order, and the dimension is ignored.</summary>
    Gram = 2,

    /// <summary>A polyhedron. The count is that of inequalities and equalities together.</summary>
    Polyhedron = 3,

    /// <summary>An oracle. The count is ignored.</summary>
    Oracle = 4,

    /// <summary>A projection or many rays, with room for what makes many queries fast. The count is the hull's.</summary>
    Projection = 5,

    /// <summary>A projection onto a cone. The count is that of the rays.</summary>
    Cone = 6,

    /// <summary>The same from inner products. The dimension is ignored.</summary>
    ConeGram = 7,

    /// <summary>
    /// In place of hulls, batch or projection, where minnorm_prepare_shape has made any of the shapes.
    /// </summary>
    Shapes = 8,
}
