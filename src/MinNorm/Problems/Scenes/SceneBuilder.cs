using System.Runtime.Intrinsics;
using MinNorm.Problems.Hulls;
using MinNorm.Problems.Primitives;
using MinNorm.Shapes;

namespace MinNorm.Problems.Scenes;

/// <summary>
/// Fills a scene's buffer: a prepared copy of each shape, the tree over the fixed ones, and the ignored pairs.
/// </summary>
internal static unsafe class SceneBuilder
{
    private const long MostShapes = 1 << 30;

    /// <summary>The size of the buffer, or 0 if the parts are not valid.</summary>
    public static long Bytes(ref Run run, in SceneParts parts)
    {
        if (!AreValid(ref run, parts))
        {
            return 0;
        }

        Copies copies = default;
        double bytes = LayOut(parts, default, out _) + Arena.Alignment;
        for (long shape = 0; shape < parts.Count; shape++)
        {
            bytes += copies.Find(parts[shape], 1) == 0 ? ShapeBytes(parts[shape]) : 0;
        }

        return run.Require(bytes < Limits.Bytes, Status.TooLarge, "parts", "are too large to copy") ? (long)bytes : 0;
    }

    public static Status Build(ref Run run, in SceneParts parts, Ptr<byte> buffer, long size, ref Result result)
    {
        result.ClaimNothing();
        long needed = Bytes(ref run, parts);
        if (
            needed > 0
            && run.Require(buffer.Exists, Status.NullPointer, "buffer", "is NULL")
            && (size >= needed || Checks.Short(ref run, "buffer_size", size, needed))
        )
        {
            ref SceneBuffer scene = ref *(SceneBuffer*)buffer.Address;
            CopyShapes(ref run, parts, ref scene, LayOut(parts, buffer, out scene));
            ListIgnored(ref run, parts, scene);
            PlantTree(ref run, parts, ref scene);
            scene.Mark = run.Stopped ? 0 : SceneBuffer.ExpectedMark;
        }

        run.Arena.Release();
        return run.Finish(ref result);
    }

    private static bool AreValid(ref Run run, in SceneParts parts)
    {
        bool areListed =
            run.Require(parts.MovingCount > 0, Status.EmptySet, "moving", "is empty; a scene needs a moving shape")
            && run.Require(
                parts.MovingCount <= MostShapes
                    && (ulong)parts.FixedCount <= MostShapes
                    && (ulong)parts.IgnoredCount <= MostShapes,
                Status.TooLarge,
                "parts",
                "each count must be from 0 to 2^30"
            )
            && run.Require(parts.MovingShapes.Exists, Status.NullPointer, "moving", "is NULL")
            && run.Require(parts.FixedShapes.Exists || parts.FixedCount == 0, Status.NullPointer, "fixed", "is NULL")
            && run.Require(parts.Ignored.Exists || parts.IgnoredCount == 0, Status.NullPointer, "ignore", "is NULL");
        for (long shape = 0; areListed && shape < parts.Count; shape++)
        {
            ref readonly Points view = ref parts[shape];
            bool isValid =
                Checks.View(ref run, view, "points")
                && run.Require(
                    view.Dimension is 2 or 3,
                    Status.DimensionMismatch,
                    "points",
                    "has # columns, and a scene has 2 or 3",
                    view.Dimension
                )
                && Checks.SameDimension(ref run, view, parts[0].Dimension, "points")
                && run.Require(
                    shape >= parts.MovingCount || !view.IsPosed,
                    Status.BadArgument,
                    "points",
                    "moves, so its pose comes with each query"
                );
            if (!isValid)
            {
                Blame(run, parts, shape);
                return false;
            }
        }

        return areListed;
    }

    private static void Blame(in Run run, in SceneParts parts, long shape) =>
        run.Blame(
            shape < parts.MovingCount ? "moving[#]: " : "fixed[#]: ",
            shape < parts.MovingCount ? shape : shape - parts.MovingCount
        );

    private static long Whole(long bytes) => (bytes + Arena.Alignment - 1) & -Arena.Alignment;

    private static long ShapeBytes(in Points view) =>
        Whole(view.IsPrepared ? view.Header.Bytes : Preparation.Bytes(view.Count, view.Dimension, view.Element));

    /// <summary>Returns the place of the first shape.</summary>
    private static long LayOut(in SceneParts parts, Ptr<byte> buffer, out SceneBuffer scene)
    {
        scene = new SceneBuffer { Dimension = parts[0].Dimension, MovingCount = parts.MovingCount };
        scene.MembersAt = Whole(sizeof(SceneBuffer)) + (-(nint)buffer.Address & (Arena.Alignment - 1));
        scene.PlacementsAt = scene.MembersAt + Whole(parts.Count * sizeof(Member));
        scene.NodesAt = scene.PlacementsAt + Whole(parts.FixedCount * sizeof(Placement));
        scene.IgnoredAt = scene.NodesAt + Whole(BoxTree.NodesFor(parts.FixedCount) * sizeof(BoxTree.Node));
        scene.IgnoredSlots = (long)BitOperations.RoundUpToPowerOf2((ulong)(3 * parts.IgnoredCount) + 1);
        return scene.IgnoredAt + Whole(scene.IgnoredSlots * sizeof(long));
    }

    private static void CopyShapes(ref Run run, in SceneParts parts, ref SceneBuffer scene, long free)
    {
        Copies copies = default;
        for (long shape = 0; shape < parts.Count && !run.Stopped; shape++)
        {
            ref readonly Points view = ref parts[shape];
            long place = copies.Find(view, free);
            if (place == 0)
            {
                Copy(ref run, view, scene.At<byte>(free));
                (place, free) = (free, free + ShapeBytes(view));
            }

            ref Member member = ref scene.Members[shape];
            member.ShapeAt = place - scene.MembersAt - (shape * sizeof(Member));
            scene.MostRows = Math.Max(scene.MostRows, view.Count);
            if (!run.Stopped)
            {
                Measure(ref member);
            }

            if (!run.Stopped && shape >= parts.MovingCount)
            {
                Fix(ref run, view, member, ref scene.Placements[shape - parts.MovingCount]);
            }

            if (run.Failed)
            {
                Blame(run, parts, shape);
            }
        }
    }

    private static void Copy(ref Run run, in Points view, Ptr<byte> target)
    {
        run.Charge(1024);
        if (view.IsPrepared)
        {
            Buffer.MemoryCopy(view.Data, target.Address, view.Header.Bytes, view.Header.Bytes);
            return;
        }

        Result unused = default;
        Points prepared = default;
        Preparation.Prepare(ref run, view, 0, target, ShapeBytes(view), ref prepared, ref unused);
        run.Arena = new Arena(default, 0, grows: true);
    }

    private static void Measure(ref Member member)
    {
        ref readonly PreparedHeader header = ref member.Header;
        member.Radius = header.Radius;
        member.IsHalfSpace = header.Outline == Outline.HalfSpace;
        member.Reach = header.Scale > 0 ? header.Scale : Math.Sqrt(3) * header.Magnitude;
        (Quad low, Quad high) = member.IsHalfSpace
            ? default
            : Extremes(
                member,
                Vector256.Create(1.0, 0, 0, 0),
                Vector256.Create(0.0, 1, 0, 0),
                Vector256.Create(0.0, 0, 1, 0)
            );
        (member.Centre, member.Half) = ((low + high) / 2, (high - low) / 2);
    }

    /// <summary>
    /// The least and the greatest heights along three vectors of the member's own frame; in the plane, along two.
    /// </summary>
    private static (Quad Low, Quad High) Extremes(in Member member, Quad x, Quad y, Quad z)
    {
        bool isFlat = member.Header.Dimension == 2;
        return (
            -Vector256.Create(member.Highest(-x), member.Highest(-y), isFlat ? 0 : member.Highest(-z), 0),
            Vector256.Create(member.Highest(x), member.Highest(y), isFlat ? 0 : member.Highest(z), 0)
        );
    }

    /// <summary>A fixed shape gets its tightest box, and a fixed half-space its plane.</summary>
    private static void Fix(ref Run run, in Points given, in Member member, ref Placement placement)
    {
        long dimension = given.Dimension;
        placement.IsPosed = given.IsPosed;
        for (long i = 0; i < dimension * dimension; i++)
        {
            placement.Rotation[i] =
                given.Rotation.Exists ? given.Rotation[i]
                : i % (dimension + 1) == 0 ? 1
                : 0;
            placement.Translation[i % dimension] = given.Translation.Exists ? given.Translation[i % dimension] : 0;
        }

        Points view = placement.View(member);
        Survey.PosedMagnitude(ref run, new(in view));
        placement.Update(member, dimension);
        if (member.IsHalfSpace && !run.Failed)
        {
            placement.Margin += HalfSpace.PlaneOf(ref run, view, out placement.Centre);
        }
        else if (!run.Failed)
        {
            (Quad low, Quad high) = Extremes(member, placement.Pose.X, placement.Pose.Y, placement.Pose.Z);
            placement.Surround(low + placement.Pose.Shift, high + placement.Pose.Shift, dimension);
        }
    }

    private static void ListIgnored(ref Run run, in SceneParts parts, in SceneBuffer scene)
    {
        scene.At<long>(scene.IgnoredAt).Fill(0, scene.IgnoredSlots, 0);
        for (long pair = 0; pair < parts.IgnoredCount && !run.Stopped; pair++)
        {
            (long first, long second) = (parts.Ignored[2 * pair], parts.Ignored[(2 * pair) + 1]);
            long doubtful = (ulong)first < (ulong)parts.Count ? second : first;
            if (
                run.Require(
                    (ulong)doubtful < (ulong)parts.Count,
                    Status.BadArgument,
                    "ignore",
                    "pair # names shape #, which does not exist",
                    pair,
                    doubtful
                )
                && first != second
            )
            {
                scene.Ignore(Math.Min(first, second), Math.Max(first, second));
            }
        }

        for (long first = 0; first < parts.MovingCount && !run.Stopped; first++)
        {
            for (long second = first + 1; scene.Members[first].IsHalfSpace && second < parts.Count; second++)
            {
                run.Require(
                    !scene.Members[second].IsHalfSpace || scene.Ignores(first, second),
                    Status.BadArgument,
                    "ignore",
                    "must list shapes # and #, which are both half-spaces",
                    first,
                    second
                );
            }
        }
    }

    private static void PlantTree(ref Run run, in SceneParts parts, ref SceneBuffer scene)
    {
        Ptr<Box> boxes = run.Stopped ? default : run.Take<Box>(parts.FixedCount);
        for (long i = 0; i < parts.FixedCount && !run.Stopped; i++)
        {
            boxes[i] = scene.Placements[i].Box with { Shape = parts.MovingCount + i };
        }

        scene.Roots = run.Stopped
            ? 0
            : BoxTree.Build(boxes, parts.FixedCount, scene.At<BoxTree.Node>(scene.NodesAt)).Roots;
    }

    /// <summary>
    /// The latest prepared shapes that were copied, by their address, so that many obstacles can share one copy.
    /// </summary>
    [InlineArray(Length)]
    private struct Copies
    {
        private const int Length = 512;
        private (nint Address, long Place) _first;

        /// <summary>The place of the view's copy; or zero, after noting the given place for it.</summary>
        public long Find(in Points view, long place)
        {
            ref (nint Address, long Place) slot = ref this[(int)(((ulong)view.Data * 0x9E37_79B9_7F4A_7C15) >> 55)];
            if (view.IsPrepared && slot.Address != (nint)view.Data)
            {
                slot = ((nint)view.Data, place);
                return 0;
            }

            return view.IsPrepared ? slot.Place : 0;
        }
    }
}
