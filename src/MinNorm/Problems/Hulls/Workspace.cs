using MinNorm.Methods.Recursive;
using MinNorm.Methods.Wolfe;
using MinNorm.Problems.Collision;
using MinNorm.Problems.Gram;
using MinNorm.Problems.Polyhedra;
using MinNorm.Shapes;

namespace MinNorm.Problems.Hulls;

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

    /// <summary>A projection, with room for what makes many queries fast. The count is the hull's.</summary>
    Projection = 5,

    /// <summary>A projection onto a cone. The count is that of the rays.</summary>
    Cone = 6,

    /// <summary>The same from inner products. The dimension is ignored.</summary>
    ConeGram = 7,
}

/// <summary>
/// The most scratch memory that a call of up to a given size can take. Each part states its own need.
/// </summary>
internal static class Workspace
{
    /// <summary>The bytes, or 0 if the arguments are out of range or the size is beyond the limit.</summary>
    public static long Bytes(Problem problem, long count, long dimension, in Options options)
    {
        dimension = problem == Problem.Gram ? count : dimension;
        count = problem == Problem.Oracle ? OracleSolver.Memory(dimension, dimension + 1) : count;
        if ((ulong)count > Limits.Count || dimension is <= 0 or > Limits.Dimension)
        {
            return 0;
        }

        double bytes =
            problem switch
            {
                Problem.Hulls or Problem.Oracle => Hulls(
                    count,
                    dimension,
                    options,
                    Workers.For(options, long.MaxValue)
                ),
                Problem.Batch => Hulls(count, dimension, options, 1) * Workers.For(options, long.MaxValue),
                Problem.Gram => Embedding.Bytes(count)
                    + GramShortcuts.Bytes(count)
                    + Hulls(count, dimension, options, 1),
                Problem.Polyhedron => PolyhedronSolver.Bytes(
                    count,
                    dimension,
                    RowBytes(dimension + 1),
                    Workers.For(options, long.MaxValue)
                ),
                _ => 0,
            } + (problem == Problem.Oracle ? Hull.WorkingSetBytes(count, RowBytes(dimension)) : 0);
        return bytes < Limits.Bytes ? (long)bytes : 0;
    }

    private static double RowBytes(long dimension) => (8.0 * Lanes.Pad(dimension)) + Arena.Alignment;

    private static double Hulls(long count, long dimension, in Options options, int workers)
    {
        double blocks =
            dimension >= SolverChoice.LeastBlockDimension
                ? BlockSolver.Bytes(Math.Min(2 * count, SolverChoice.MostBlockRatio * dimension), dimension, workers)
                : 0;
        return Math.Max(blocks, General(count, dimension, options))
            + (dimension <= 3 ? GjkSolver.Bytes(count) : 0)
            + ContactSolver.Bytes(count, dimension, options)
            + (3 * RowBytes(dimension));
    }

    private static double General(long count, long dimension, in Options options)
    {
        double row = RowBytes(dimension);
        return (2 * WorkingSets.Bytes(count, dimension, row))
            + Face.Bytes(Math.Min(2 * count, dimension + 2), row)
            + (8 * row)
            + (options.Method == Method.Recursive ? Recursion.Bytes(options, count, dimension, row) : 0);
    }
}
