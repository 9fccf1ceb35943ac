using MinNorm.Methods.Wolfe;
using MinNorm.Shapes;

namespace MinNorm.Problems.Hulls;

/// <summary>One pass for a caller that holds a set in pieces and runs the outer loop itself.</summary>
internal static class LowestPoints
{
    public static Status Find(ref Run run, in Points view, Ptr<double> direction, ref Result result)
    {
        if (
            Checks.View(ref run, view, "points")
            && Checks.Unrounded(ref run, view, "points")
            && run.Require(direction.Exists, Status.NullPointer, "direction", "is NULL")
            && Checks.Numbers(ref run, direction, view.Dimension, "direction")
            && (
                result.SupportP.Capacity > 0
                || Checks.Short(ref run, "result.support_p.capacity", result.SupportP.Capacity, 1)
            )
        )
        {
            result.ClaimNothing();
            Scan(ref run, view.Plain, direction, ref result);
        }

        run.Arena.Release();
        return run.Finish(ref result);
    }

    private static void Scan(ref Run run, in Points view, Ptr<double> direction, ref Result result)
    {
        Hull hull = new(ref run, view, 1);
        SeparatingPlane plane = new(ref run, view.Dimension);
        Sweep sweep = new(ref run, view.Count, view.Dimension, Math.Min(result.SupportP.Capacity, view.Count));
        if (run.Failed)
        {
            return;
        }

        Row unit = plane.Direction;
        unit.Read(Points.Of(direction, 1, view.Dimension, view.Dimension), 0, 0, view.Dimension, 1);
        unit.Set(unit, Thresholds.UnitFor(unit.Largest()));
        unit.Set(unit, unit.Norm() > 0 ? 1 / unit.Norm() : 0);
        while (!run.Stopped)
        {
            sweep.Over(ref run, ref hull, unit, surveys: true);
            run.Passes++;
            plane.Survey(view, sweep.GreatestSquare);
            if (plane.IsSafe)
            {
                break;
            }

            hull.Factor = Thresholds.UnitFor(Survey.PosedMagnitude(ref run, new(in view)));
            plane.Restart(hull.Factor);
        }

        if (!run.Stopped)
        {
            double lowest = sweep.Lowest.Least + hull.Offset;
            double floor = lowest - plane.HeightError - (Thresholds.Sum(view.Dimension / 2) * Math.Abs(lowest));
            new Bounds(Math.BitDecrement(floor), double.PositiveInfinity).Write(
                ref result,
                double.NaN,
                double.PositiveInfinity,
                1 / plane.Unit
            );
            result.Scale = plane.Scale / plane.Unit;
            for (long i = 0; i < sweep.Lowest.Count; i++)
            {
                result.SupportP.Add(sweep.Lowest.Rows[i], (sweep.Lowest.Heights[i] + hull.Offset) / plane.Unit);
            }
        }
    }
}
