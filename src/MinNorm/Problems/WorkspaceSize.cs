using MinNorm.Problems.Cones;
using MinNorm.Problems.Hulls;
using MinNorm.Problems.Projection;

namespace MinNorm.Problems;

internal static class WorkspaceSize
{
    /// <summary>The bytes for any kind of call, or 0 if the arguments are out of range.</summary>
    public static long For(Problem problem, long count, long dimension, in Options options) =>
        problem switch
        {
            Problem.Projection => ProjectionSolver.Bytes(count, dimension, options),
            Problem.Cone => ConeProjection.Bytes(count, dimension, options),
            Problem.ConeGram => GramQueries.Bytes(count, options),
            _ => Workspace.Bytes(problem, count, dimension, options),
        };
}
