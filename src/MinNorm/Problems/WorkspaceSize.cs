using MinNorm.Problems.Batches;
using MinNorm.Problems.Collision;
using MinNorm.Problems.Cones;
using MinNorm.Problems.Gram;
using MinNorm.Problems.Hulls;
using MinNorm.Problems.Polyhedra;
using MinNorm.Problems.Primitives;
using MinNorm.Problems.Projection;

namespace MinNorm.Problems;

/// <summary>The most scratch memory that a call of up to a given size can take. Each problem states its own need.</summary>
internal static class WorkspaceSize
{
    /// <summary>The bytes, or 0 if the arguments are out of range or the size is beyond the limit.</summary>
    public static long For(Problem problem, long count, long dimension, in Options options)
    {
        dimension = problem is Problem.Gram or Problem.ConeGram ? count : dimension;
        count = problem == Problem.Oracle ? 0 : count;
        bool isInRange = (ulong)count <= Limits.Count && dimension is > 0 and <= Limits.Dimension;
        double bytes = problem switch
        {
            _ when !isInRange => 0,
            Problem.Hulls => DistanceSolver.Bytes(count, dimension, options, Workers.Most(options)),
            Problem.Batch => BatchSolver.Bytes(count, dimension, options),
            Problem.Gram => GramSolver.Bytes(count, options),
            Problem.Polyhedron => PolyhedronSolver.Bytes(count, dimension, Workers.Most(options)),
            Problem.Oracle => OracleSolver.Bytes(dimension, options),
            Problem.Projection => ProjectionSolver.Bytes(count, dimension, options),
            Problem.Cone => ConeProjection.Bytes(count, dimension, options),
            Problem.ConeGram => GramQueries.Bytes(count, options),
            Problem.Shapes => ProjectionSolver.Bytes(count, dimension, options)
                + (PrimitiveSolver.Bytes(count, dimension, options) * Workers.Most(options)),
            _ => 0,
        };
        return bytes < Limits.Bytes ? (long)bytes : 0;
    }
}
