using MinNorm.Shapes;

namespace MinNorm.Problems.Primitives;

/// <summary>
/// A box or an ellipsoid against a point, or against a box with the same axes. In its own frame the coordinates part,
/// and the answer is a closed form. A pose that is no multiple of a rotation makes that a poor guess, which the
/// certificate then shows.
/// </summary>
internal static class OwnFrame
{
    public static double Bytes(long dimension) => 4 * Row.Bytes(dimension);

    public static bool Suits(in Body shape, in Body other) =>
        shape.Outline != Outline.Hull
        && (
            other.IsPoint
            || (other.Outline == Outline.Box && !shape.View.Rotation.Exists && !other.View.Rotation.Exists)
        );

    /// <summary>The side is that of the shape.</summary>
    public static void Solve(ref Run run, ref BodyPair pair, int side, ref Result result)
    {
        ref readonly Body shape = ref pair.Bodies[side];
        ref readonly Body other = ref pair.Bodies[1 - side];
        Rows rows = run.TakeRows(4, pair.Dimension);
        if (run.Failed)
        {
            return;
        }

        // The shape's own point should cancel this one.
        (Row world, Row target, Row inBall, Row outward) = (rows[0], rows[1], rows[2], rows[3]);
        other.ReadRow(0, other.Own);
        for (long j = 0; !other.IsPoint && j < pair.Dimension; j++)
        {
            other.Own[j] =
                -other.Sign * Math.Clamp(shape.Shift[j] + other.Shift[j], -other.Extents[j], other.Extents[j]);
        }

        other.Place(other.Own, world);
        world.Add(shape.Shift, 1);
        target.Clear();
        shape.Turn(world, target);
        double stretch = Survey.Stretch(shape.View);
        target.Set(target, shape.View.Rotation.Exists ? pair.Dimension / (stretch * stretch) : 1);
        inBall.Clear();
        outward.Clear();
        if (shape.Outline == Outline.Curved)
        {
            Secular.Project(target, shape.Extents, pair.Dimension, inBall, outward);
        }

        for (long j = 0; j < pair.Dimension; j++)
        {
            double extent = shape.Extents[j];
            shape.Own[j] =
                shape.Outline == Outline.Curved ? -extent * inBall[j] : -Math.Clamp(target[j], -extent, extent);
            outward[j] = shape.Outline == Outline.Curved ? outward[j] : target[j] + shape.Own[j];
        }

        pair.Keep();
        shape.Carry(outward, world);
        pair.Offer(ref run, world);
        BodyPair.ListOne(0, ref result.SupportP);
        BodyPair.ListOne(0, ref result.SupportQ);
    }
}
