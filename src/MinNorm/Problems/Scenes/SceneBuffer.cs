using MinNorm.Problems.Collision;
using MinNorm.Problems.Primitives;

namespace MinNorm.Problems.Scenes;

/// <summary>The start of a scene's buffer. Places are offsets from it, and nothing changes after it is built.</summary>
internal unsafe struct SceneBuffer
{
    /// <summary>Change it with the layout, so that the bytes of another release are refused.</summary>
    public const ulong ExpectedMark = 0x31_656E_6563_536E;

    public ulong Mark;
    public long Dimension;
    public long MovingCount;

    /// <summary>The rows of its largest shape.</summary>
    public long MostRows;
    public long MembersAt;

    /// <summary>The fixed shapes' placements, and the tree over their boxes.</summary>
    public long PlacementsAt;
    public long NodesAt;
    public long Roots;

    /// <summary>A hash table of the ignored pairs, with a power of two of slots.</summary>
    public long IgnoredAt;
    public long IgnoredSlots;

    public readonly Ptr<Member> Members
    {
        [MethodImpl(AggressiveInlining)]
        get => At<Member>(MembersAt);
    }

    public readonly Ptr<Placement> Placements
    {
        [MethodImpl(AggressiveInlining)]
        get => At<Placement>(PlacementsAt);
    }

    public readonly BoxTree Tree => new(At<BoxTree.Node>(NodesAt), Roots);

    /// <summary>The numbers in one homogeneous matrix.</summary>
    public readonly long PoseLength => (Dimension + 1) * (Dimension + 1);

    public static bool IsIn(Ptr<SceneBuffer> buffer) => buffer.Exists && buffer[0].Mark == ExpectedMark;

    /// <summary>The checks that every query shares. Returns the number of configurations, or -1.</summary>
    public static long Open(
        ref Run run,
        Ptr<SceneBuffer> buffer,
        Ptr<double> poses,
        long poseCount,
        double margin,
        string name
    )
    {
        ref readonly Options options = ref run.Options;
        bool isValid =
            run.Require(buffer.Exists, Status.NullPointer, "scene", "is NULL")
            && run.Require(
                IsIn(buffer),
                Status.BadArgument,
                "scene",
                "is not a buffer that minnorm_prepare_scene has filled"
            )
            && run.Require((ulong)poseCount <= Limits.Count, Status.TooLarge, name, "the count must be from 0 to 2^40")
            && run.Require(poses.Exists || poseCount == 0, Status.NullPointer, name, "is NULL")
            && run.Require(
                poseCount % buffer[0].MovingCount == 0,
                Status.DimensionMismatch,
                name,
                "has # poses for # moving shapes",
                poseCount,
                buffer[0].MovingCount
            )
            && run.Require(
                Math.Abs(margin) <= Limits.Coordinate,
                Status.BadArgument,
                "margin",
                "must be from -1e300 to 1e300"
            )
            && Checks.Option(ref run, options.Method == Method.Auto, "method", "must be auto for a scene")
            && Checks.Option(ref run, options.UseCutoff == 0, "cutoff", "does not apply to a scene; use margin");
        return isValid ? poseCount / buffer[0].MovingCount : -1;
    }

    /// <summary>The workspace of any query.</summary>
    public readonly double WorkspaceBytes(in Options options)
    {
        Options signed = new() { SignedDistance = 1 };
        double pair =
            DistanceSolver.Bytes(MostRows, Dimension, signed, workers: 1)
            + PrimitiveSolver.Bytes(MostRows, Dimension, signed);
        return ((pair + Configuration.Bytes(MovingCount)) * Workers.Most(options)) + Configuration.Bytes(MovingCount);
    }

    /// <summary>The first number is the lesser.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly bool Ignores(long first, long second) => SlotOf(first, second) != 0;

    public readonly void Ignore(long first, long second) => SlotOf(first, second) = (first << 32) | second;

    [MethodImpl(AggressiveInlining)]
    public readonly Ptr<T> At<T>(long offset)
        where T : unmanaged => new((T*)((byte*)Unsafe.AsPointer(in this) + offset));

    /// <summary>The pair's slot, or the empty one that it would get.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly ref long SlotOf(long first, long second)
    {
        Ptr<long> slots = At<long>(IgnoredAt);
        long key = (first << 32) | second;
        long place = (long)(((ulong)key * 0x9E37_79B9_7F4A_7C15) >> 32) & (IgnoredSlots - 1);
        while (slots[place] != key && slots[place] != 0)
        {
            place = (place + 1) & (IgnoredSlots - 1);
        }

        return ref slots[place];
    }
}
