using System.Runtime.Intrinsics;
using MinNorm.Shapes;
using static MinNorm.Numerics.Quads;

namespace MinNorm.Problems.Scenes;

/// <summary>A shape of a scene, in its own frame. It lies in the scene's buffer, and so holds no address.</summary>
internal unsafe struct Member
{
    /// <summary>The box around it, less its radius.</summary>
    public Quad Centre;
    public Quad Half;

    /// <summary>Bytes from here to its prepared form.</summary>
    public long ShapeAt;
    public double Radius;

    /// <summary>At least the length of any of its points, less the radius.</summary>
    public double Reach;
    public bool IsHalfSpace;

    public readonly ref readonly PreparedHeader Header
    {
        [MethodImpl(AggressiveInlining)]
        get => ref *(PreparedHeader*)((byte*)Unsafe.AsPointer(in this) + ShapeAt);
    }

    /// <summary>Its greatest height along a vector of its own frame, less its radius; to the blur of a scan.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double Highest(Quad own) =>
        Header.Vertices.Layout >= VertexLayout.Lists
            ? -new VertexLookup(in Header).Lowest(new Direction3(-own)).Height
            : HighestWithoutTable(own);

    [MethodImpl(NoInlining)]
    private readonly double HighestWithoutTable(Quad own)
    {
        if (Header.Outline == Outline.Curved)
        {
            double unit = Thresholds.IsSafe(Reach) ? 1 : Thresholds.UnitFor(Reach);
            return -new Curved(Header, unit).Lowest(new Direction3(-own)).Height / unit;
        }

        Points rows = Placement.ViewOf(Header).Plain;
        double most = double.MinValue;
        for (long row = 0; row < rows.Count; row++)
        {
            most = Math.Max(
                most,
                (rows[row, 0] * own[0]) + (rows[row, 1] * own[1]) + (rows.Dimension > 2 ? rows[row, 2] * own[2] : 0)
            );
        }

        return most;
    }
}

/// <summary>Where a member is: its pose, and the box around it in the world.</summary>
internal unsafe struct Placement
{
    /// <summary>
    /// Length over scale, 2^-40, by which every bound is widened: more than its rounding, and than a solve's.
    /// </summary>
    private const double Padding = 1.0 / (1L << 40);

    public Pose Pose;
    public Box Box;

    /// <summary>The middle of its own box. For a fixed half-space, the outward normal.</summary>
    public Quad Centre;

    /// <summary>The radius, and the room for rounding. For a fixed half-space, the height of its plane too.</summary>
    public double Margin;
    public bool IsPosed;

    /// <summary>The pose as a view takes it.</summary>
    public fixed double Rotation[9];
    public fixed double Translation[3];

    public static Points ViewOf(in PreparedHeader header) =>
        new()
        {
            Data = Unsafe.AsPointer(in header),
            Count = header.Count,
            Dimension = header.Dimension,
            Element = Element.Prepared,
        };

    [MethodImpl(AggressiveInlining)]
    public readonly Points View(in Member member) =>
        ViewOf(member.Header) with
        {
            Rotation = IsPosed ? Ptr<double>.At(Rotation[0]) : default,
            Translation = IsPosed ? Ptr<double>.At(Translation[0]) : default,
        };

    /// <summary>Follows the numbers of the pose. The box is that around the member's own.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Update(in Member member, long dimension)
    {
        Pose.Read(View(member), 1);
        Centre = Pose.Move(new Vec3Quad(member.Centre));
        double size = (2 * member.Reach * Pose.Lengths[0]) + Sum(Vector256.Abs(Pose.Shift)) + member.Radius;
        Margin = member.Radius + (Padding * size);
        Quad half = Sums(
            Vector256.Abs(Pose.X) * member.Half,
            Vector256.Abs(Pose.Y) * member.Half,
            Vector256.Abs(Pose.Z) * member.Half,
            default
        );
        Surround(Centre - half, Centre + half, member.IsHalfSpace ? 0 : dimension);
    }

    /// <summary>Makes the box, which is endless along all but the first axes.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Surround(Quad low, Quad high, long axes)
    {
        Quad margin =
            Vector256.ConditionalSelect(
                Mask((1 << (int)axes) - 1),
                Vector256.Create(Margin),
                Vector256.Create(Box.Endless)
            ) & Mask(0b111);
        (Box.Low, Box.High) = (low - margin, high + margin);
    }

    /// <summary>At least the greatest height along a unit vector.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double Highest(in Member member, Quad direction) =>
        member.Highest(Pose.Turn(new Vec3Quad(direction))) + Dot(direction, Pose.Shift) + Margin;

    /// <summary>The same, from the member's own box.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double HighestOfBox(in Member member, Quad direction) =>
        Sum(
            Vector256.MultiplyAddEstimate(
                Vector256.Abs(Pose.Turn(new Vec3Quad(direction))),
                member.Half,
                direction * Centre
            )
        ) + Margin;
}
