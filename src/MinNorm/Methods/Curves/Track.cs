using System.Runtime.Intrinsics;
using static MinNorm.Numerics.Quads;
using Duo = System.Runtime.Intrinsics.Vector128<double>;

namespace MinNorm.Methods.Curves;

/// <summary>
/// The way of a point of P − Q through a sector of a <see cref="RingProof"/>, seen in the turning half-plane: its
/// distance from the axis and its height along it. At an angle ψ from the sector's middle, each is a constant and waves
/// in ψ and 2ψ.
/// </summary>
internal readonly struct Track
{
    /// <summary>The direction along which it is highest in the middle.</summary>
    public readonly Duo Direction;

    /// <summary>Its places at the sector's start, middle and end.</summary>
    public readonly Duo Early;
    public readonly Duo Middle;
    public readonly Duo Late;

    private readonly Waves _waves;
    private readonly double _rounding;

    /// <summary>
    /// The point is centre + cosine × cos ψ + sine × sin ψ, in the frame of the middle, the direction across it, and
    /// the axis. The half holds the cosine and the sine of half the sector's angle.
    /// </summary>
    public Track(Duo direction, Quad centre, Quad cosine, Quad sine, Duo half, double rounding)
    {
        (double c, double s) = (half[0], half[1]);
        Quad early = Plus(Plus(centre, cosine, c), sine, -s);
        Quad late = Plus(Plus(centre, cosine, c), sine, s);
        Direction = direction;
        Early = Vector128.Create((early[0] * c) - (early[1] * s), early[2]);
        Middle = Vector128.Create(centre[0] + cosine[0], centre[2] + cosine[2]);
        Late = Vector128.Create((late[0] * c) + (late[1] * s), late[2]);
        _rounding = rounding;

        // A curve stays within an eighth of its second derivative, times the squared angle, of its chord.
        double sag = s * s / (2 * c * c);
        _waves = new Waves(
            centre.GetLower() * sag,
            Vector128.Create(cosine[0] - sine[1], sine[0] + cosine[1]) * (2 * sag),
            Vector128.Create(cosine[2], sine[2]) * sag
        );
    }

    public static double Cross(Duo a, Duo b) => (a[0] * b[1]) - (a[1] * b[0]);

    /// <summary>The outward unit normal of an edge that runs anticlockwise.</summary>
    public static Duo NormalOf(Duo edge) => Vector128.Create(edge[1], -edge[0]) / Length(edge);

    /// <summary>At most its height along a unit direction, all through the sector.</summary>
    public double Reach(Duo direction) =>
        Math.Min(Vector128.Dot(Early, direction), Vector128.Dot(Late, direction)) - _waves.Along(direction) - _rounding;

    /// <summary>
    /// At most the distance from the origin to the line to a later track, all through the sector. Also the end at which
    /// it is less.
    /// </summary>
    public double Level(in Track to, out bool isLessLate)
    {
        // Between the sector's ends, a product strays from its chord by a quarter of that of the changes, and a length is convex.
        (Duo early, Duo late) = (to.Early - Early, to.Late - Late);
        double stray = Math.Abs(Cross(Late - Early, late - early)) / 4;
        double atEarly = (Cross(Early, early) - stray) / Length(early);
        double atLate = (Cross(Late, late) - stray) / Length(late);
        isLessLate = atLate < atEarly;
        double level = Math.Min(atEarly, atLate);
        double sag = Math.Max(_waves.Whole, to._waves.Whole);
        double ofFoot = SagOfFoot(to, early, late, level);
        return level - _rounding - (ofFoot < sag ? ofFoot : sag);
    }

    private static double Length(Duo vector) => Math.Sqrt(Vector128.Dot(vector, vector));

    /// <summary>
    /// What the waves take from the level, if the line is held at its point nearest to the origin. Only that point's
    /// waves across the line count in full, and a slight tilt of a round shape has none. The rest turns the line, by a
    /// small angle.
    /// </summary>
    private double SagOfFoot(in Track to, Duo early, Duo late, double level)
    {
        Duo edge = (early + late) / 2;
        double change = Length(late - early);
        double shortest = Length(edge) - (change / 2);
        double share = Math.Clamp(-Vector128.Dot(Middle, edge) / Vector128.Dot(edge, edge), 0, 1);
        (Duo first, Duo last) = (Early + (early * share), Late + (late * share));
        double slide =
            (
                Math.Max(Math.Abs(Vector128.Dot(first, early)), Math.Abs(Vector128.Dot(last, late)))
                + (Length(last - first) * change / 4)
            ) / shortest;
        Waves difference = to._waves.Plus(_waves, -1);
        Waves foot = _waves.Plus(difference, share);
        double turn = (difference.Whole + (2 * _rounding)) / shortest;
        return turn is >= 0 and < 0.5
            ? foot.Along(NormalOf(edge))
                + (foot.Whole * change / shortest)
                + ((slide + foot.Whole + _rounding + (Math.Abs(level) * turn)) * turn)
            : double.PositiveInfinity;
    }

    /// <summary>
    /// The amplitudes by which a track strays from its chord: in distance at ψ and at 2ψ, and in height at ψ.
    /// </summary>
    private readonly record struct Waves(Duo Once, Duo Twice, Duo Height)
    {
        public double Whole => Length(Once) + Length(Twice) + Length(Height);

        public double Along(Duo unit) =>
            Length((Once * unit[0]) + (Height * unit[1])) + (Length(Twice) * Math.Abs(unit[0]));

        public Waves Plus(in Waves other, double factor) =>
            new(Once + (other.Once * factor), Twice + (other.Twice * factor), Height + (other.Height * factor));
    }
}
