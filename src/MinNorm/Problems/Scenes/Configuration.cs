using System.Runtime.Intrinsics;
using MinNorm.Shapes;
using static MinNorm.Numerics.Quads;

namespace MinNorm.Problems.Scenes;

/// <summary>
/// A scene with its moving shapes in one set of poses. It finds the pairs that may be near, and bounds their distances
/// cheaply.
/// </summary>
internal readonly unsafe struct Configuration
{
    /// <summary>Bytes of stack that hold one for a few dozen moving shapes.</summary>
    public const int StackBytes = 20 << 10;

    /// <summary>
    /// How far a last row may be from 0, …, 0, 1: the rounding of a matrix that was inverted in float32.
    /// </summary>
    private const double LastRowNoise = 1e-6;

    public readonly Ptr<Placement> Moving;

    /// <summary>The boxes that a search uses, in any order.</summary>
    public readonly Ptr<Box> Boxes;
    private readonly SceneBuffer* _scene;
    private readonly Ptr<BoxTree.Node> _nodes;

    /// <summary>Check <see cref="Run.Failed"/> afterwards.</summary>
    public Configuration(ref Run run, Ptr<SceneBuffer> scene)
    {
        _scene = scene.Address;
        Moving = run.Take<Placement>(_scene->MovingCount);
        Boxes = run.Take<Box>(_scene->MovingCount);
        _nodes = run.Take<BoxTree.Node>(BoxTree.NodesFor(_scene->MovingCount));
    }

    public ref readonly SceneBuffer Scene
    {
        [MethodImpl(AggressiveInlining)]
        get => ref *_scene;
    }

    public static double Bytes(long moving) =>
        ((double)moving * (sizeof(Placement) + sizeof(Box) + sizeof(BoxTree.Node))) + (4 * Arena.Alignment);

    [MethodImpl(AggressiveInlining)]
    public ref readonly Member MemberOf(long shape) => ref _scene->Members[shape];

    [MethodImpl(AggressiveInlining)]
    public ref readonly Placement PlacementOf(long shape) =>
        ref shape < _scene->MovingCount ? ref Moving[shape] : ref _scene->Placements[shape - _scene->MovingCount];

    [MethodImpl(AggressiveInlining)]
    public Points ViewOf(long shape) => PlacementOf(shape).View(MemberOf(shape));

    /// <summary>Checks and takes one homogeneous matrix for each moving shape.</summary>
    public bool TryRead(ref Run run, Ptr<double> poses)
    {
        long dimension = _scene->Dimension;
        for (long shape = 0; shape < _scene->MovingCount; shape++, poses = poses.From(_scene->PoseLength))
        {
            ref Placement placement = ref Moving[shape];
            double offLastRow = dimension == 3 ? Unpack(poses, 3, ref placement) : Unpack(poses, 2, ref placement);
            placement.Update(MemberOf(shape), dimension);
            Boxes[shape] = placement.Box with { Shape = shape };
            if (
                !(offLastRow <= LastRowNoise && placement.Margin + placement.Pose.Lengths[1] < Thresholds.SafeLength)
                && !IsAllowed(ref run, poses, shape, offLastRow)
            )
            {
                run.Blame("shape #: ", shape);
                return false;
            }
        }

        run.Charge(256 * _scene->MovingCount);
        return true;
    }

    /// <summary>Makes the tree over the moving shapes' boxes.</summary>
    public BoxTree PlantTree() => BoxTree.Build(Boxes, _scene->MovingCount, _nodes);

    /// <summary>
    /// Visits each pair whose boxes are within the visitor's range, with the lesser number first. The visitor skips the
    /// ignored ones.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Search<TVisitor>(ref Run run, BoxTree moving, ref TVisitor visitor)
        where TVisitor : struct, IBoxVisitor
    {
        // An arm's last links meet the most.
        for (long turn = (2 * _scene->MovingCount) - 1; turn >= 0; turn--)
        {
            BoxTree tree = turn >= _scene->MovingCount ? _scene->Tree : moving;
            if (
                !tree.Search(
                    ref run,
                    Boxes[turn >= _scene->MovingCount ? turn - _scene->MovingCount : turn],
                    ref visitor
                )
            )
            {
                return;
            }
        }
    }

    /// <summary>
    /// A unit vector from the second shape towards the first that is likely to part them. It leads from the second's
    /// box in the world to the first's own box.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public Quad Direction(long first, long second)
    {
        ref readonly Placement a = ref Moving[first];
        ref readonly Placement b = ref PlacementOf(second);
        if (MemberOf(second).IsHalfSpace && second >= _scene->MovingCount)
        {
            return b.Centre;
        }

        Quad half = MemberOf(first).Half;
        Quad own = a.Pose.Turn(
            new Vec3Quad(a.Centre - Vector256.MinNative(Vector256.MaxNative(a.Centre, b.Box.Low), b.Box.High))
        );
        Quad outside = own - Vector256.MinNative(Vector256.MaxNative(own, -half), half);
        Quad direction = outside == default ? a.Centre - b.Centre : a.Pose.Carry(outside);
        Quad longest = Greatest(Vector256.Abs(direction));
        return longest.ToScalar() > 0 ? Unit(direction / longest) : Vector256.CreateScalar(1.0);
    }

    /// <summary>
    /// At most the gap between two shapes along a unit vector, and so their signed distance. It stops refining that
    /// once it is beyond what is enough.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public double Gap(long first, long second, Quad direction, double enough) =>
        Gap(first, Moving[first], second, PlacementOf(second), direction, enough);

    /// <summary>The same in other placements.</summary>
    [MethodImpl(AggressiveInlining)]
    public double Gap(long first, in Placement a, long second, in Placement b, Quad direction, double enough)
    {
        ref readonly Member p = ref MemberOf(first);
        ref readonly Member q = ref MemberOf(second);
        if (p.IsHalfSpace || (q.IsHalfSpace && second < _scene->MovingCount))
        {
            return double.MinValue;
        }

        double top = q.IsHalfSpace
            ? b.Margin + (a.Margin - p.Radius)
            : Sum(Vector256.MaxNative(direction * b.Box.Low, direction * b.Box.High));
        double gap = -a.HighestOfBox(p, -direction) - top;
        return gap > enough ? gap : -a.Highest(p, -direction) - (q.IsHalfSpace ? top : b.Highest(q, direction));
    }

    /// <summary>Returns how far the last row is off.</summary>
    [MethodImpl(AggressiveInlining)]
    private static double Unpack(Ptr<double> matrix, long dimension, ref Placement placement)
    {
        double off = Math.Abs(matrix[((dimension + 1) * (dimension + 1)) - 1] - 1);
        for (long i = 0; i < dimension; i++)
        {
            for (long j = 0; j < dimension; j++)
            {
                placement.Rotation[(i * dimension) + j] = matrix[(i * (dimension + 1)) + j];
            }

            placement.Translation[i] = matrix[(i * (dimension + 1)) + dimension];
            off += Math.Abs(matrix[(dimension * (dimension + 1)) + i]);
        }

        placement.IsPosed = true;
        return off;
    }

    /// <summary>The slow look at a pose that is bad or very far away.</summary>
    [MethodImpl(NoInlining)]
    private bool IsAllowed(ref Run run, Ptr<double> matrix, long shape, double offLastRow)
    {
        long order = _scene->Dimension + 1;
        Points view = ViewOf(shape);
        Survey.Magnitude(ref run, Points.Of(matrix, order, order, order), "pose");
        run.Require(
            offLastRow <= LastRowNoise,
            Status.BadArgument,
            "pose",
            "the last row of a homogeneous matrix must be 0, ..., 0, 1; is it transposed?"
        );
        Survey.PosedMagnitude(ref run, new(in view));
        return !run.Failed;
    }
}
