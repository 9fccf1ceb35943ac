using MinNorm.Problems.Scenes;

namespace MinNorm;

/// <summary>
/// Pins the inputs of a scene's queries and runs them, for an invocation that has begun. A planner must not read past a
/// bad pose, so a failed item throws.
/// </summary>
internal static unsafe class SceneCalls
{
    public static void Collides(
        this Invocation call,
        Scene scene,
        ReadOnlySpan<double> poses,
        double margin,
        Span<bool> collides
    )
    {
        fixed (SceneBuffer* buffer = &scene.Buffer)
        fixed (double* matrices = poses)
        fixed (bool* flags = collides)
        {
            Status status = Collisions.Test(
                ref call.Run,
                new(buffer),
                new(matrices),
                scene.Matrices(poses),
                margin,
                new(flags),
                ref call.Result
            );
            call.ThrowIfFailed(status is < 0 or Status.Cancelled, status);
        }
    }

    public static void Clearance(this Invocation call, Scene scene, ReadOnlySpan<double> poses, Span<long> pairs)
    {
        fixed (SceneBuffer* buffer = &scene.Buffer)
        fixed (double* matrices = poses)
        fixed (long* numbers = pairs)
        {
            Status status = Problems.Scenes.Clearance.Measure(
                ref call.Run,
                new(buffer),
                new(matrices),
                scene.Matrices(poses),
                new(numbers),
                ref call.Batch
            );
            call.ThrowIfFailed(status < 0, status);
        }
    }

    /// <summary>Returns their number. If the batch has less room, it is not filled.</summary>
    public static int Contacts(
        this Invocation call,
        Scene scene,
        ReadOnlySpan<double> poses,
        double margin,
        Span<long> pairs
    )
    {
        fixed (SceneBuffer* buffer = &scene.Buffer)
        fixed (double* matrices = poses)
        fixed (long* numbers = pairs)
        {
            long count = 0;
            Status status = Collisions.List(
                ref call.Run,
                new(buffer),
                new(matrices),
                scene.Matrices(poses),
                margin,
                new(numbers),
                ref count,
                ref call.Batch
            );
            call.ThrowIfFailed(status is (< 0 and not Status.ShortBuffer) or Status.Cancelled, status);
            return checked((int)count);
        }
    }

    public static Status Sweep(
        this Invocation call,
        Scene scene,
        ReadOnlySpan<double> path,
        double margin,
        out (int, int)? pair
    )
    {
        fixed (SceneBuffer* buffer = &scene.Buffer)
        fixed (double* matrices = path)
        {
            long* numbers = stackalloc long[2];
            Status status = PathSweep.Solve(
                ref call.Run,
                new(buffer),
                new(matrices),
                scene.Matrices(path),
                margin,
                new(numbers),
                ref call.Result
            );
            pair = numbers[0] < 0 ? null : ((int)numbers[0], (int)numbers[1]);
            return status;
        }
    }
}
