using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MinNorm.Core;
using MinNorm.Numerics;
using MinNorm.Problems;
using MinNorm.Problems.Batches;
using MinNorm.Problems.Collision;
using MinNorm.Problems.Cones;
using MinNorm.Problems.Gram;
using MinNorm.Problems.Hulls;
using MinNorm.Problems.Polyhedra;
using MinNorm.Problems.Primitives;
using MinNorm.Problems.Projection;
using MinNorm.Verifiers;

namespace MinNorm.Native;

/// <summary>
/// The minimum-norm point of a convex hull and the closest pair of two hulls, with bounds that prove them.
///
/// The caller owns every buffer, and inputs are never changed. Options may be NULL for the defaults. With a NULL
/// workspace the library takes and frees what it needs; with one, it allocates nothing. Any number of threads
/// may call at once, each with its own result and workspace. No function prints, aborts or touches a signal, and none
/// depends on or changes the floating-point mode and flags.
/// </summary>
internal static unsafe partial class Exports
{
    /// <summary>The library's version, as "major.minor.patch".</summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_version")]
    [return: ReadOnly]
    public static byte* Version() => Text(Names.Version);

    /// <summary>The build in use: "x86-64", "x86-64-v3", "x86-64-v4" or "armv8-a".</summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_instruction_level")]
    [return: ReadOnly]
    public static byte* InstructionLevel() => Text(Lanes.InstructionLevel);

    /// <summary>A status as one lower-case word, such as "optimal" or "not_a_number".</summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_status_name")]
    [return: ReadOnly]
    public static byte* StatusName(Status status) => Text(Names.Of(status));

    /// <summary>
    /// The bytes of workspace that suffice for any such problem up to this size; 0 if the size is out of range.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_workspace_size")]
    public static nuint WorkspaceBytes(Problem problem, long count, long dimension, [ReadOnly] Options* options)
    {
        Options spare;
        ulong hostMode = Host.EnterFloatMode();
        long bytes = WorkspaceSize.For(problem, count, dimension, *Boundary.Adapt(options, &spare));
        Host.LeaveFloatMode(hostMode);
        return (nuint)bytes;
    }

    /// <summary>The bytes that minnorm_prepare needs for such points; 0 if their sizes are out of range.</summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_prepared_size")]
    public static nuint PreparedSize(long count, long dimension, Element element)
    {
        ulong hostMode = Host.EnterFloatMode();
        long bytes = ShapeMaker.Bytes(count, dimension, element);
        Host.LeaveFloatMode(hostMode);
        return (nuint)bytes;
    }

    /// <summary>
    /// Checks and copies the points into the buffer, and indexes them for many queries. prepared becomes a view that
    /// goes wherever the points did, with their pose or any other. Threads may share it; nothing changes the buffer,
    /// and it is no storage format. The packed points lie in it from byte 256 on. A radius above zero rounds the
    /// hull by a ball, which no pose changes. The result gets the status and the message.
    /// A view that minnorm_prepare_shape has made is made again, with this radius added to its own.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_prepare")]
    public static Status Prepare(
        [ReadOnly] Points* points,
        double radius,
        [ReadOnly] Options* options,
        void* buffer,
        nuint bufferSize,
        Points* prepared,
        Result* result
    )
    {
        Frame frame;
        long size = (long)Math.Min(bufferSize, (ulong)Limits.Bytes);
        Status status =
            Boundary.Begin(options, null, 0, ref result, &frame)
            && Boundary.Exists(ref frame.Run, points, "points")
            && Boundary.Exists(ref frame.Run, prepared, "prepared")
                ? ShapeMaker.Prepare(
                    ref frame.Run,
                    *points,
                    radius,
                    new Ptr<byte>((byte*)buffer),
                    size,
                    ref *prepared,
                    ref *result
                )
                : frame.Run.Finish(ref *result);
        return frame.End(status);
    }

    /// <summary>The bytes that minnorm_prepare_shape needs in that dimension; 0 if it is out of range.</summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_shape_size")]
    public static nuint ShapeSize(long dimension)
    {
        ulong hostMode = Host.EnterFloatMode();
        long bytes = ShapeMaker.Bytes(dimension);
        Host.LeaveFloatMode(hostMode);
        return (nuint)bytes;
    }

    /// <summary>
    /// Makes a shape in the buffer, from the sizes that its kind lists, and rounds it by the radius. prepared goes
    /// wherever a prepared hull does. Its rows, which supports name, are a box's corners in up to three dimensions, the
    /// ends of an axis along z, or else one point.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_prepare_shape")]
    public static Status PrepareShape(
        ShapeKind kind,
        [ReadOnly] double* sizes,
        long dimension,
        double radius,
        void* buffer,
        nuint bufferSize,
        Points* prepared,
        Result* result
    )
    {
        Frame frame;
        long size = (long)Math.Min(bufferSize, (ulong)Limits.Bytes);
        Status status =
            Boundary.Begin(null, null, 0, ref result, &frame) && Boundary.Exists(ref frame.Run, prepared, "prepared")
                ? ShapeMaker.Make(
                    ref frame.Run,
                    kind,
                    new Ptr<double>(sizes),
                    dimension,
                    radius,
                    new Ptr<byte>((byte*)buffer),
                    size,
                    ref *prepared,
                    ref *result
                )
                : frame.Run.Finish(ref *result);
        return frame.End(status);
    }

    /// <summary>
    /// Writes the rows of the hull's vertices to support_p.indices, in order: the points that the others do not contain
    /// to rounding, and the first of each set of copies. Its capacity must hold them, and the count of the points
    /// always does.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_extreme_points")]
    public static Status FindExtremePoints([ReadOnly] Points* points, [ReadOnly] Options* options, Result* result)
    {
        Frame frame;
        Status status =
            Boundary.Begin(options, null, 0, ref result, &frame) && Boundary.Exists(ref frame.Run, points, "points")
                ? ExtremePoints.Find(ref frame.Run, *points, ref *result)
                : frame.Run.Finish(ref *result);
        return frame.End(status);
    }

    /// <summary>N1: the point of the hull that is nearest to the origin.</summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_min_norm_point")]
    public static Status MinNormPoint(
        [ReadOnly] Points* points,
        [ReadOnly] Options* options,
        void* workspace,
        nuint workspaceSize,
        Result* result
    )
    {
        Frame frame;
        Status status =
            Boundary.Begin(options, workspace, workspaceSize, ref result, &frame)
            && Boundary.Exists(ref frame.Run, points, "points")
                ? DistanceSolver.Solve(ref frame.Run, new(in *points), ref *result)
                : frame.Run.Finish(ref *result);
        return frame.End(status);
    }

    /// <summary>N2: a closest pair of points of two hulls.</summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_closest_pair")]
    public static Status ClosestPair(
        [ReadOnly] Points* p,
        [ReadOnly] Points* q,
        [ReadOnly] Options* options,
        void* workspace,
        nuint workspaceSize,
        Result* result
    )
    {
        Frame frame;
        Status status =
            Boundary.Begin(options, workspace, workspaceSize, ref result, &frame)
            && Boundary.Exists(ref frame.Run, p, "p")
            && Boundary.Exists(ref frame.Run, q, "q")
                ? DistanceSolver.Solve(ref frame.Run, new(in *p, in *q), ref *result)
                : frame.Run.Finish(ref *result);
        return frame.End(status);
    }

    /// <summary>
    /// The least time from 0 to max_time, which may be infinite, at which P + time * motion touches Q. With
    /// MINNORM_OPTIMAL, distance and its bounds are that time, point_p and point_q the contact, and direction its
    /// normal. With MINNORM_MISS, distance is infinite, and P stays beyond the plane direction . x = offset that bounds
    /// Q.
    /// With signed_distance, shapes that start in contact get the points and the direction of their depth, and a negative
    /// violation.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_cast")]
    public static Status CastHull(
        [ReadOnly] Points* p,
        [ReadOnly] Points* q,
        [ReadOnly] double* motion,
        double maxTime,
        [ReadOnly] Options* options,
        void* workspace,
        nuint workspaceSize,
        Result* result
    )
    {
        Frame frame;
        Status status =
            Boundary.Begin(options, workspace, workspaceSize, ref result, &frame)
            && Boundary.Exists(ref frame.Run, p, "p")
            && Boundary.Exists(ref frame.Run, q, "q")
                ? Cast.Solve(ref frame.Run, *p, *q, new Ptr<double>(motion), maxTime, ref *result)
                : frame.Run.Finish(ref *result);
        return frame.End(status);
    }

    /// <summary>
    /// The cast of one point for each row of origins, with that row of motions; either may be one row for all rays. The
    /// distances and their bounds are times, points_q are the contacts (NaN for a miss), supports_q their rows, and point_errors the
    /// violations. Returns as minnorm_project does.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_cast_rays")]
    public static Status CastRays(
        [ReadOnly] Points* points,
        [ReadOnly] Points* origins,
        [ReadOnly] Points* motions,
        double maxTime,
        [ReadOnly] Options* options,
        void* workspace,
        nuint workspaceSize,
        Batch* batch
    )
    {
        Frame frame;
        Status status =
            Boundary.Begin(options, workspace, workspaceSize, batch, &frame)
            && Boundary.Exists(ref frame.Run, points, "points")
            && Boundary.Exists(ref frame.Run, origins, "origins")
            && Boundary.Exists(ref frame.Run, motions, "motions")
                ? RaySolver.Solve(ref frame.Run, *points, *origins, *motions, maxTime, ref *batch)
                : frame.Run.Stop;
        return frame.End(status);
    }

    /// <summary>
    /// The nearest point of one hull to each query. Returns the first failed item's error, with batch.failures
    /// set and all other items valid; or else the greatest status of any item.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_project")]
    public static Status Project(
        [ReadOnly] Points* points,
        [ReadOnly] Points* queries,
        [ReadOnly] Options* options,
        void* workspace,
        nuint workspaceSize,
        Batch* batch
    )
    {
        Frame frame;
        Status status =
            Boundary.Begin(options, workspace, workspaceSize, batch, &frame)
            && Boundary.Exists(ref frame.Run, points, "points")
            && Boundary.Exists(ref frame.Run, queries, "queries")
                ? ProjectionSolver.Solve(ref frame.Run, *points, *queries, ref *batch)
                : frame.Run.Stop;
        return frame.End(status);
    }

    /// <summary>
    /// Writes 1 for each query that is in the hull, to rounding, or with a cutoff within that distance of it; and 0 for
    /// any other. The result gets the status and the message. A workspace needs 8 bytes for each query, and 64 more,
    /// beyond that of a projection.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_contains")]
    public static Status Contains(
        [ReadOnly] Points* points,
        [ReadOnly] Points* queries,
        [ReadOnly] Options* options,
        void* workspace,
        nuint workspaceSize,
        bool* inside,
        Result* result
    )
    {
        Frame frame;
        Status status =
            Boundary.Begin(options, workspace, workspaceSize, ref result, &frame)
            && Boundary.Exists(ref frame.Run, points, "points")
            && Boundary.Exists(ref frame.Run, queries, "queries")
                ? ProjectionSolver.Contains(ref frame.Run, *points, *queries, new Ptr<bool>(inside), ref *result)
                : frame.Run.Finish(ref *result);
        return frame.End(status);
    }

    /// <summary>
    /// The nearest non-negative combination of the rays to each query, in points_p, supports_p and weights_p. Its mass is
    /// the sum of each weight times its ray's length, plus the query's length. The lower bound holds for every
    /// combination of up to twice that mass. Returns as minnorm_project does.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_project_cone")]
    public static Status ProjectCone(
        [ReadOnly] Points* rays,
        [ReadOnly] Points* queries,
        [ReadOnly] Options* options,
        void* workspace,
        nuint workspaceSize,
        Batch* batch
    )
    {
        Frame frame;
        Status status =
            Boundary.Begin(options, workspace, workspaceSize, batch, &frame)
            && Boundary.Exists(ref frame.Run, rays, "rays")
            && Boundary.Exists(ref frame.Run, queries, "queries")
                ? ConeProjection.Solve(ref frame.Run, *rays, *queries, ref *batch)
                : frame.Run.Stop;
        return frame.End(status);
    }

    /// <summary>
    /// The same from inner products: those of the rays, a row of products with them for each query, and each query's
    /// squared length. It fills no vectors, and a row of the supports needs room for every ray.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_project_cone_gram")]
    public static Status ProjectConeGram(
        [ReadOnly] Points* gram,
        [ReadOnly] Points* products,
        [ReadOnly] double* squares,
        [ReadOnly] Options* options,
        void* workspace,
        nuint workspaceSize,
        Batch* batch
    )
    {
        Frame frame;
        Status status =
            Boundary.Begin(options, workspace, workspaceSize, batch, &frame)
            && Boundary.Exists(ref frame.Run, gram, "gram")
            && Boundary.Exists(ref frame.Run, products, "products")
                ? GramQueries.Solve(ref frame.Run, *gram, *products, new Ptr<double>(squares), ref *batch)
                : frame.Run.Stop;
        return frame.End(status);
    }

    /// <summary>
    /// N2 for many pairs: item i is between shapes pairs[2 i] and pairs[2 i + 1]. Returns as minnorm_project does.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_closest_pairs")]
    public static Status ClosestPairs(
        [ReadOnly] Points* shapes,
        long shapeCount,
        [ReadOnly] long* pairs,
        long pairCount,
        [ReadOnly] Options* options,
        void* workspace,
        nuint workspaceSize,
        Batch* batch
    )
    {
        Frame frame;
        Status status = Boundary.Begin(options, workspace, workspaceSize, batch, &frame)
            ? BatchSolver.Pairs(
                ref frame.Run,
                new Ptr<Points>(shapes),
                shapeCount,
                new Ptr<long>(pairs),
                pairCount,
                ref *batch
            )
            : frame.Run.Stop;
        return frame.End(status);
    }

    /// <summary>
    /// N1 from the matrix of inner products. It fills the numbers and support_p, and none of the vectors.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_min_norm_gram")]
    public static Status MinNormGram(
        [ReadOnly] Points* gram,
        [ReadOnly] Options* options,
        void* workspace,
        nuint workspaceSize,
        Result* result
    )
    {
        Frame frame;
        Status status =
            Boundary.Begin(options, workspace, workspaceSize, ref result, &frame)
            && Boundary.Exists(ref frame.Run, gram, "gram")
                ? GramSolver.Solve(ref frame.Run, *gram, ref *result)
                : frame.Run.Finish(ref *result);
        return frame.End(status);
    }

    /// <summary>
    /// The point of a polyhedron that is nearest to the origin, or to options.target. It fills the numbers, point,
    /// direction and multipliers.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_min_norm_polyhedron")]
    public static Status MinNormPolyhedron(
        [ReadOnly] Polyhedron* polyhedron,
        [ReadOnly] Options* options,
        void* workspace,
        nuint workspaceSize,
        Result* result
    )
    {
        Frame frame;
        Status status =
            Boundary.Begin(options, workspace, workspaceSize, ref result, &frame, Problem.Polyhedron)
            && Boundary.IsSized(ref frame.Run, polyhedron, "polyhedron")
                ? PolyhedronSolver.Solve(ref frame.Run, *polyhedron, ref *result)
                : frame.Run.Finish(ref *result);
        return frame.End(status);
    }

    /// <summary>
    /// N1 for a polytope that an oracle describes. The support's indices number the rows of result.vertices.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_min_norm_oracle")]
    public static Status MinNormOracle(
        [ReadOnly] Oracle* oracle,
        [ReadOnly] Options* options,
        void* workspace,
        nuint workspaceSize,
        Result* result
    )
    {
        Frame frame;
        Status status =
            Boundary.Begin(options, workspace, workspaceSize, ref result, &frame, Problem.Oracle)
            && Boundary.IsSized(ref frame.Run, oracle, "oracle")
                ? OracleSolver.Solve(ref frame.Run, *oracle, ref *result)
                : frame.Run.Finish(ref *result);
        return frame.End(status);
    }

    /// <summary>
    /// One scan, for sets held in pieces. support_p receives from 1 to capacity of the rows that are lowest along the
    /// direction, with their heights as weights; lower_bound is at most every height along the unit direction, and
    /// scale is set.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_lowest_points")]
    public static Status FindLowestPoints(
        [ReadOnly] Points* points,
        [ReadOnly] double* direction,
        [ReadOnly] Options* options,
        Result* result
    )
    {
        Frame frame;
        Status status =
            Boundary.Begin(options, null, 0, ref result, &frame) && Boundary.Exists(ref frame.Run, points, "points")
                ? LowestPoints.Find(ref frame.Run, *points, new Ptr<double>(direction), ref *result)
                : frame.Run.Finish(ref *result);
        return frame.End(status);
    }

    /// <summary>
    /// Checks any claimed answer for p and q, or for p alone if q is NULL, against the options' tol and cutoff. Returns
    /// the claim's own status if it stands, and else MINNORM_REFUTED. The numbers of proven are what the claim's
    /// weights and direction prove. A scale of zero is not checked, and nor is an offset that is infinite, or zero
    /// along with the scale.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_verify")]
    public static Status Verify(
        [ReadOnly] Points* p,
        [ReadOnly] Points* q,
        [ReadOnly] Result* claim,
        [ReadOnly] Options* options,
        Result* proven
    )
    {
        Frame frame;
        Status status =
            Boundary.Begin(options, null, 0, ref proven, &frame)
            && Boundary.Exists(ref frame.Run, p, "p")
            && Boundary.IsSized(ref frame.Run, claim, "claim")
                ? HullVerifier.Verify(ref frame.Run, q == null ? new(in *p) : new(in *p, in *q), *claim, ref *proven)
                : frame.Run.Finish(ref *proven);
        return frame.End(status);
    }

    /// <summary>
    /// The same for a claim about a polyhedron. The lower bound of proven is what the multipliers prove, and its
    /// violation is that of the point. Its upper bound is the point's norm, plus what the multipliers say that the
    /// violations save, to first order.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_verify_polyhedron")]
    public static Status VerifyPolyhedron(
        [ReadOnly] Polyhedron* polyhedron,
        [ReadOnly] Result* claim,
        [ReadOnly] Options* options,
        Result* proven
    )
    {
        Frame frame;
        Status status =
            Boundary.Begin(options, null, 0, ref proven, &frame, Problem.Polyhedron)
            && Boundary.IsSized(ref frame.Run, polyhedron, "polyhedron")
            && Boundary.IsSized(ref frame.Run, claim, "claim")
                ? PolyhedronVerifier.Verify(ref frame.Run, *polyhedron, *claim, ref *proven)
                : frame.Run.Finish(ref *proven);
        return frame.End(status);
    }

    /// <summary>The same for a claim about a cast. The bounds of proven are times.</summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_verify_cast")]
    public static Status VerifyCast(
        [ReadOnly] Points* p,
        [ReadOnly] Points* q,
        [ReadOnly] double* motion,
        double maxTime,
        [ReadOnly] Result* claim,
        [ReadOnly] Options* options,
        Result* proven
    )
    {
        Frame frame;
        Status status =
            Boundary.Begin(options, null, 0, ref proven, &frame)
            && Boundary.Exists(ref frame.Run, p, "p")
            && Boundary.Exists(ref frame.Run, q, "q")
            && Boundary.IsSized(ref frame.Run, claim, "claim")
                ? CastVerifier.Verify(ref frame.Run, *p, *q, new Ptr<double>(motion), maxTime, *claim, ref *proven)
                : frame.Run.Finish(ref *proven);
        return frame.End(status);
    }

    /// <summary>A UTF-8 literal lies in the library's image and ends with a zero.</summary>
    private static byte* Text(ReadOnlySpan<byte> literal) =>
        (byte*)Unsafe.AsPointer(in MemoryMarshal.GetReference(literal));
}
