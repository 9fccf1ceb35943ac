namespace MinNorm.Numerics;

/// <summary>
/// The nearest point of an ellipsoid with semi-axes σ along the coordinates, to a point y. It is σ ∘ w for wᵢ = σᵢ yᵢ /
/// (λ + σᵢ²), with the least λ ≥ 0 that makes ‖w‖ ≤ 1.
/// </summary>
internal static class Secular
{
    /// <summary>Newton's method doubles λ at least, and then its digits.</summary>
    private const int MostSteps = 200;

    /// <summary>Writes w, and a positive multiple of y − σ ∘ w in which nothing has cancelled. Returns λ.</summary>
    public static double Project(Row point, Row semiAxes, long dimension, Row inBall, Row outward)
    {
        double shift = 0;
        for (long i = 0; i < dimension; i++)
        {
            shift = Math.Max(shift, semiAxes[i] * (Math.Abs(point[i]) - semiAxes[i]));
        }

        // 1 / ‖w‖ is concave and nearly linear in λ, so the steps rise to the root.
        for (int step = 0; step < MostSteps; step++)
        {
            double slope = 0;
            for (long i = 0; i < dimension; i++)
            {
                double inverse = semiAxes[i] > Thresholds.Underflow ? 1 / (shift + (semiAxes[i] * semiAxes[i])) : 0;
                inBall[i] = semiAxes[i] * point[i] * inverse;
                outward[i] = point[i] * (inverse > 0 ? shift * inverse : 1);
                slope += inBall[i] * inBall[i] * inverse;
            }

            double length = inBall.Norm();
            double next = shift + ((length - 1) * length * length / slope);
            if (!(next > shift && length > 1 + (2 * Thresholds.Roundoff)))
            {
                break;
            }

            shift = next;
        }

        inBall.Set(inBall, 1 / Math.Max(inBall.Norm(), 1));
        return shift;
    }
}
