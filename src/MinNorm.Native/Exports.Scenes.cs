using System.Runtime.InteropServices;
using MinNorm.Core;
using MinNorm.Problems.Scenes;

namespace MinNorm.Native;

internal static unsafe partial class Exports
{
    /// <summary>
    /// The bytes that minnorm_prepare_scene needs for these parts; 0 if they are not valid, which that function then
    /// explains.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_scene_size")]
    public static nuint SceneSize([ReadOnly] SceneParts* parts)
    {
        Frame frame;
        Result* result = &frame.Result;
        result->Size = (nuint)sizeof(Result);
        long bytes =
            Boundary.Begin(null, null, 0, ref result, &frame) && Boundary.IsSized(ref frame.Run, parts, "parts")
                ? SceneBuilder.Bytes(ref frame.Run, *parts)
                : 0;
        frame.End(Status.Optimal);
        return (nuint)bytes;
    }

    /// <summary>
    /// Builds a scene in the buffer, with its own copy of each shape. Threads may share it; nothing changes it, and it
    /// is no storage format. Its queries take poses as row-major homogeneous matrices of order dimension + 1: one for
    /// each moving shape, configuration after configuration. pose_count counts all those matrices.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_prepare_scene")]
    public static Status PrepareScene(
        [ReadOnly] SceneParts* parts,
        [ReadOnly] Options* options,
        void* buffer,
        nuint bufferSize,
        Result* result
    )
    {
        Frame frame;
        long size = (long)Math.Min(bufferSize, (ulong)Limits.Bytes);
        Status status =
            Boundary.Begin(options, null, 0, ref result, &frame) && Boundary.IsSized(ref frame.Run, parts, "parts")
                ? SceneBuilder.Build(ref frame.Run, *parts, new Ptr<byte>((byte*)buffer), size, ref *result)
                : frame.Run.Finish(ref *result);
        return frame.End(status);
    }

    /// <summary>The bytes of workspace that suffice for any query of a scene; 0 if it is no scene.</summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_scene_workspace_size")]
    public static nuint SceneWorkspaceSize([ReadOnly] void* scene, [ReadOnly] Options* options)
    {
        Options spare;
        ulong hostMode = Host.EnterFloatMode();
        long bytes = SceneBuffer.IsIn(SceneAt(scene))
            ? (long)SceneAt(scene)[0].WorkspaceBytes(*Boundary.Adapt(options, &spare))
            : 0;
        Host.LeaveFloatMode(hostMode);
        return (nuint)bytes;
    }

    /// <summary>
    /// Writes 0 for each configuration in which every pair is proved to be further apart than the margin, and 1 for any
    /// other. A negative margin allows that much overlap. The result gets the status and the message.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_scene_collides")]
    public static Status SceneCollides(
        [ReadOnly] void* scene,
        [ReadOnly] double* poses,
        long poseCount,
        double margin,
        [ReadOnly] Options* options,
        void* workspace,
        nuint workspaceSize,
        bool* collides,
        Result* result
    )
    {
        Frame frame;
        Status status = Boundary.Begin(options, workspace, workspaceSize, ref result, &frame)
            ? Collisions.Test(
                ref frame.Run,
                SceneAt(scene),
                new Ptr<double>(poses),
                poseCount,
                margin,
                new Ptr<bool>(collides),
                ref *result
            )
            : frame.Run.Finish(ref *result);
        return frame.End(status);
    }

    /// <summary>
    /// The least signed distance of each configuration, with bounds that hold for all its pairs. pairs, which may be
    /// NULL, receives two shape numbers for each. With no pair to test they are -1, and the distance is infinite.
    /// Returns as minnorm_project does.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_scene_clearance")]
    public static Status SceneClearance(
        [ReadOnly] void* scene,
        [ReadOnly] double* poses,
        long poseCount,
        [ReadOnly] Options* options,
        void* workspace,
        nuint workspaceSize,
        long* pairs,
        Batch* batch
    )
    {
        Frame frame;
        Status status = Boundary.Begin(options, workspace, workspaceSize, batch, &frame)
            ? Clearance.Measure(
                ref frame.Run,
                SceneAt(scene),
                new Ptr<double>(poses),
                poseCount,
                new Ptr<long>(pairs),
                ref *batch
            )
            : frame.Run.Stop;
        return frame.End(status);
    }

    /// <summary>
    /// All pairs of one configuration that are within the margin, in order, with their signed distances. pairs receives
    /// two shape numbers for each, and count their number. If that exceeds batch.capacity, the status is
    /// MINNORM_SHORT_BUFFER.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_scene_contacts")]
    public static Status SceneContacts(
        [ReadOnly] void* scene,
        [ReadOnly] double* poses,
        long poseCount,
        double margin,
        [ReadOnly] Options* options,
        void* workspace,
        nuint workspaceSize,
        long* pairs,
        long* count,
        Batch* batch
    )
    {
        Frame frame;
        Status status =
            Boundary.Begin(options, workspace, workspaceSize, batch, &frame)
            && Boundary.Exists(ref frame.Run, count, "count")
                ? Collisions.List(
                    ref frame.Run,
                    SceneAt(scene),
                    new Ptr<double>(poses),
                    poseCount,
                    margin,
                    new Ptr<long>(pairs),
                    ref *count,
                    ref *batch
                )
                : frame.Run.Stop;
        return frame.End(status);
    }

    /// <summary>
    /// The first time along a path of rigid configurations at which a pair comes within the margin. Time counts
    /// waypoints from 0. Between two, each shape's origin moves in a straight line, and it turns about that at a
    /// constant rate by the shortest rotation. With MINNORM_OPTIMAL, distance and its bounds are that time; pair, which
    /// may be NULL, receives two shape numbers; and the vectors are those of their signed distance. MINNORM_MISS proves
    /// the whole path free. At a limit it is proved free before lower_bound.
    /// </summary>
    [UnmanagedCallersOnly(EntryPoint = "minnorm_scene_sweep")]
    public static Status SceneSweep(
        [ReadOnly] void* scene,
        [ReadOnly] double* path,
        long poseCount,
        double margin,
        [ReadOnly] Options* options,
        void* workspace,
        nuint workspaceSize,
        long* pair,
        Result* result
    )
    {
        Frame frame;
        Status status = Boundary.Begin(options, workspace, workspaceSize, ref result, &frame)
            ? PathSweep.Solve(
                ref frame.Run,
                SceneAt(scene),
                new Ptr<double>(path),
                poseCount,
                margin,
                new Ptr<long>(pair),
                ref *result
            )
            : frame.Run.Finish(ref *result);
        return frame.End(status);
    }

    private static Ptr<SceneBuffer> SceneAt(void* scene) => new((SceneBuffer*)scene);
}
