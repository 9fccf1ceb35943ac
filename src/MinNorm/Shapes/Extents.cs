using System.Runtime.Intrinsics;

namespace MinNorm.Shapes;

/// <summary>Each shape's middle and greatest point norm, in its own frame.</summary>
internal readonly unsafe record struct Extents(Quad CentreP, Quad CentreQ, double ScaleP, double ScaleQ)
{
    [MethodImpl(AggressiveInlining)]
    public static Extents Of(in PreparedHeader p, in PreparedHeader q) =>
        new(Vector256.LoadUnsafe(in p.Centre[0]), Vector256.LoadUnsafe(in q.Centre[0]), p.Scale, q.Scale);
}
