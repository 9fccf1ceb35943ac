using System.Runtime.Intrinsics;

namespace MinNorm.Numerics;

/// <summary>
/// Trigonometry up to a right angle, to a few roundings. The library calls none of the system's, so all systems agree.
/// </summary>
internal static class Angles
{
    /// <summary>The sine and the cosine, by their series up to the 23rd power.</summary>
    public static (double Sine, double Cosine) Of(double angle)
    {
        Vector128<double> square = Vector128.Create(angle * angle);
        Vector128<double> sums = Vector128<double>.One;
        for (double n = 22; n > 0; n -= 2)
        {
            sums = Vector128<double>.One - (sums * (square / Vector128.Create(n * (n + 1), n * (n - 1))));
        }

        return (angle * sums[0], sums[1]);
    }

    /// <summary>The angle that has this sine and this cosine. Each step triples its digits.</summary>
    public static double From(double sine, double cosine)
    {
        double angle = 3 * sine / (2 + cosine);
        for (int step = 0; step < 3; step++)
        {
            (double s, double c) = Of(angle);
            angle += (sine * c) - (cosine * s);
        }

        return angle;
    }
}
